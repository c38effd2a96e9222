"""The track that the encoder has picked."""

from dsd2010.anzeige.pit_status import NOWHERE, PitStatus
from dsd2010.anzeige.settings import AKT1, Settings
from dsd2010.core.compat import const
from dsd2010.core.registers import ENDLESS, MAX_POSITIONS, STANDARD_POSITIONS
from dsd2010.core.ticks import ticks_diff

LAPSE_MS = const(15_000)


class Dial:
    """A choice lapses when neither the encoder nor the bridge has moved for a while."""

    def __init__(self, pit: PitStatus, settings: Settings) -> None:
        self._pit = pit
        self._settings = settings
        self._tracks = bytearray(MAX_POSITIONS)
        self._track_count = 0
        self._listed_for = 0
        self._since = 0
        self.choice = NOWHERE

    def shown(self) -> int:
        return self.choice or self._pit.target

    def rotate(self, detents: int, now: int) -> None:
        pit = self._pit
        settings = self._settings
        if not (settings.is_known and pit.count):
            return
        if not self.choice:
            settings.skip_pause()
        if settings.has_changed or self._listed_for != pit.count:
            settings.has_changed = False
            self._list_tracks(pit.count)
        start = self.shown()
        if start == ENDLESS or start == NOWHERE:
            start = pit.position
        index = 0
        while index < self._track_count and self._tracks[index] < start:
            index += 1
        if detents > 0 and (index == self._track_count or self._tracks[index] != start):
            index -= 1  # from between two tracks, the first detent leads to the next
        self.choice = self._tracks[(index + detents) % self._track_count]
        self._since = now

    def poll(self, now: int) -> None:
        """Call while there is a choice."""
        if self._pit.is_moving:
            self._since = now
        if self._pit.is_silent or self.choice > self._pit.count or ticks_diff(now, self._since) >= LAPSE_MS:
            self.choice = NOWHERE

    def _list_tracks(self, count: int) -> None:
        """Bit 0 of AKT1 is position 1. Positions above 48 have no bit. With none active, all are offered."""
        cells = self._settings.values
        found = 0
        for index in range(count):
            if index >= STANDARD_POSITIONS or cells[AKT1 + (index >> 3)] >> (index & 7) & 1:
                self._tracks[found] = index + 1
                found += 1
        if not found:
            for index in range(count):
                self._tracks[index] = index + 1
        self._track_count = found or count
        self._listed_for = count
