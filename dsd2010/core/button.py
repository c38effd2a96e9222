"""A contact to ground, without its bounce."""

from dsd2010.core.compat import const
from dsd2010.core.ports import Input

_STEADY_LOOKS = const(3)


class Button:
    """One that is closed at power-up is not pressed until it has been open."""

    def __init__(self, pin: Input) -> None:
        self._level = pin.value
        self._differing = 0
        self.is_down = not pin.value()

    def has_changed(self) -> bool:
        if self._level() != self.is_down:
            self._differing = 0
            return False
        self._differing += 1
        if self._differing < _STEADY_LOOKS:
            return False
        self._differing = 0
        self.is_down = not self.is_down
        return True
