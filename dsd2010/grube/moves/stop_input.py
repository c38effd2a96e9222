"""The pit's emergency-stop input."""

from dsd2010.core.ports import Input
from dsd2010.grube.moves.control import Control


class StopInput:
    """Closing it halts the bridge. While it stays closed, so does any sign of a move."""

    def __init__(self, pin: Input, control: Control) -> None:
        self._pin = pin
        self._control = control

    def heed(self, _now: int) -> None:
        control = self._control
        is_blocked = not self._pin.value()
        if is_blocked and (not control.is_blocked or (control.may_be_moving() and not control.is_halting())):
            control.halt()
        control.is_blocked = is_blocked
