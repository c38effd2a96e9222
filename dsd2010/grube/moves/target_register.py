"""R_SOLLPOSITION as a PC writes and reads it.

State      `target` shows         GO means            What ends it
FOLLOWING  the bridge's position  centre where it is  A target is written, or a move elsewhere begins.
CHOSEN     what was asked for     go there            The move ends there or had no place, or direct drive.

In either state a write can fail. GO is then refused until a good target comes or another move begins.
"""

from dsd2010.core.compat import const
from dsd2010.core.counters import BAD_POSITIONS, Counters
from dsd2010.core.registers import ENDLESS, F_TURNING, is_target
from dsd2010.grube.link.bridge_status import BridgeStatus

FOLLOWING = const(0)
CHOSEN = const(1)


class TargetRegister:
    """`Control` extends this, so that its callers read `target` without a call."""

    def __init__(self, bridge: BridgeStatus, counters: Counters) -> None:
        self._bridge = bridge
        self._counters = counters
        self._target_state = FOLLOWING
        self._is_distrusted = False
        self.target = 0

    def set_target(self, target: int) -> None:
        self._is_distrusted = not self._check_target(target)
        if not self._is_distrusted:
            self.target = target
            self._target_state = CHOSEN

    def distrust_target(self) -> None:
        """A new target was meant but did not arrive: the GO that follows is not for the old one."""
        self._is_distrusted = True

    def drop_if_spent(self, aim: int) -> None:
        """Call after a move to `aim`. A place that it missed stays, to be compared and tried again."""
        target = self.target
        is_no_place = target == aim and not 0 < target < ENDLESS  # such as an endless turn
        if is_no_place or (target == self._bridge.position and not self._bridge.flags & F_TURNING):
            self._target_state = FOLLOWING

    def _check_target(self, target: int) -> bool:
        is_good = is_target(target, self._bridge.position_count)
        if not is_good:
            self._counters.add(BAD_POSITIONS)
        return is_good
