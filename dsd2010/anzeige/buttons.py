"""The buttons without their bounce."""

from dsd2010.anzeige.ports import ALL_BUTTONS, BUTTONS
from dsd2010.core.compat import const
from dsd2010.core.ticks import ticks_add, ticks_diff

LOOK_MS = const(8)
STEADY_MS = const(15)  # two times LOOK_MS, even if the first look was a millisecond late


class Buttons:
    """A button changes once it has differed for STEADY_MS. One that is down at power-up is not `pressed`."""

    def __init__(self) -> None:
        self._differing = 0  # from `down`, at the last look
        self._differs_from = [0] * len(BUTTONS)
        self._looked_at = 0
        self.down = ALL_BUTTONS
        self.pressed = 0  # by the last look

    def look(self, closed: int, now: int = -1) -> None:
        """Without the time, looks count as LOOK_MS apart."""
        self._looked_at = now if now >= 0 else ticks_add(self._looked_at, LOOK_MS)
        differing = closed ^ self.down
        changed = self._steady_among(differing) if differing else 0
        self._differing = differing & ~changed
        self.pressed = changed & closed
        self.down ^= changed

    def _steady_among(self, differing: int) -> int:
        steady = 0
        for index in range(len(BUTTONS)):
            if not self._differing >> index & 1:
                self._differs_from[index] = self._looked_at
            elif ticks_diff(self._looked_at, self._differs_from[index]) >= STEADY_MS:
                steady |= 1 << index
        return steady & differing
