"""Makes the mark under the Hall magnet position 1, whatever the count said."""

from dsd2010.buehne.position.magnet import Magnet
from dsd2010.buehne.position.position import Position


class HomeMark:
    def __init__(self, magnet: Magnet, position: Position) -> None:
        self._magnet = magnet
        self._position = position
        self._was_renamed = False  # the last time that the magnet passed
        self.renamings = 0  # how often the magnet has changed the count in this move

    def begin(self) -> None:
        self._was_renamed = False
        self.renamings = 0
        self._magnet.begin()

    def has_passed(self) -> bool:
        """Call now and then under power. True once, as the magnet goes."""
        return self._position.side != 0 and self._magnet.look_between_marks()

    def rename(self) -> bool:
        """Names the last mark 1. False if the count was wrong twice in a row: then AP is wrong."""
        is_renamed = self._position.number != 1
        is_wrong_again = is_renamed and self._was_renamed
        self._position.find_home()
        self.renamings += is_renamed
        self._was_renamed = is_renamed
        return not is_wrong_again

    def settle(self) -> None:
        """A run may end before the magnet was seen to go. Then it can confirm a count, but not mend one."""
        position = self._position
        if not (self._magnet.is_here() or self._magnet.is_behind):
            return
        if position.number != 1:
            position.lose()
        elif not position.is_lost:
            position.find_home()
