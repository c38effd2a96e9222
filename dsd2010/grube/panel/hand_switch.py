"""The turntable's old hand switch: a direction, and a contact that steps when tapped and runs while held."""

from dsd2010.core.button import Button
from dsd2010.core.compat import const
from dsd2010.core.pit_cells import INV_DIR_SW, PG2
from dsd2010.core.ports import Input
from dsd2010.core.registers import F_TURNING, LEFT, RIGHT
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.moves.control import Control

HELD_FROM_MS = const(500)

_IDLE = const(0)
_PRESSED = const(1)
_RUNNING = const(2)


class HandSwitch:
    def __init__(
        self, direction: Input, contact: Input, control: Control, bridge: BridgeStatus, cells: bytearray
    ) -> None:
        self._direction_pin = direction
        self._contact = Button(contact)
        self._control = control
        self._bridge = bridge
        self._cells = cells
        self._state = _IDLE
        self._pressed_at = 0

    def poll(self, now: int) -> None:
        contact = self._contact
        control = self._control
        if contact.has_changed(now) and contact.is_down and self._state == _IDLE:
            self._state = _PRESSED
            self._pressed_at = now
        elif self._state == _PRESSED:
            if not contact.is_down or control.may_be_moving():
                self._state = _IDLE
                control.note_command()
                control.step(self._direction(), now)
            elif ticks_diff(now, self._pressed_at) >= HELD_FROM_MS:
                control.note_command()
                self._state = _RUNNING if control.run_endlessly(self._direction(), now) else _IDLE
        elif self._state == _RUNNING:
            if not control.may_be_moving():
                self._state = _IDLE
            elif not contact.is_down and self._bridge.flags & F_TURNING:
                self._state = _IDLE  # not sooner: let go during the horn, it still makes its step
                control.stop()

    def is_at_rest(self) -> bool:
        return self._state == _IDLE and self._contact.is_steady

    def _direction(self) -> int:
        is_closed = not self._direction_pin.value()
        return LEFT if is_closed != bool(self._cells[PG2] & INV_DIR_SW) else RIGHT
