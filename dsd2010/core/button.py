"""A contact to ground, without its bounce."""

from dsd2010.core.compat import const
from dsd2010.core.ports import Input
from dsd2010.core.ticks import ticks_diff

STEADY_MS = const(32)


class Button:
    """One that is closed at power-up is not pressed until it has been open."""

    def __init__(self, pin: Input) -> None:
        self._level = pin.value
        self._differs_from = 0
        self.is_steady = True  # the pin agrees with `is_down`
        self.is_down = not pin.value()

    def has_changed(self, now: int = -1) -> bool:
        """Without the time, a change counts at its second look."""
        if self._level() != self.is_down:
            self.is_steady = True
        elif self.is_steady:
            self.is_steady = False
            self._differs_from = now
        elif now < 0 or not 0 <= ticks_diff(now, self._differs_from) < STEADY_MS:
            self.is_steady = True
            self.is_down = not self.is_down
            return True
        return False
