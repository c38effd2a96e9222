"""The pit's three LEDs (2.1)."""

from dsd2010.core.compat import const
from dsd2010.core.pit_cells import LEARN, ON
from dsd2010.core.ports import Output
from dsd2010.core.registers import F_TURNING
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.moves.control import Control

COMMAND_MS = const(100)
_BLINK = const(256)  # the bit of the time that makes about 2 Hz


class Leds:
    """Red: the bridge answers. Yellow: a command came; it blinks while learning. Green blinks under way."""

    def __init__(
        self, leds: "tuple[Output, Output, Output]", control: Control, bridge: BridgeStatus, cells: bytearray
    ) -> None:
        self._leds = leds
        self._control = control
        self._bridge = bridge
        self._cells = cells
        self._commands = 0
        self._command_at = 0
        self._is_command_new = False
        self._shown = 0

    def poll(self, now: int) -> None:
        bridge = self._bridge
        if self._commands != self._control.commands:
            self._commands = self._control.commands
            self._command_at = now
            self._is_command_new = True
        elif self._is_command_new and ticks_diff(now, self._command_at) >= COMMAND_MS:
            self._is_command_new = False
        is_answering = bridge.position != 0 and not bridge.is_silent
        shown = is_answering | self._is_command_new << 1
        if now & _BLINK:
            shown |= (self._cells[LEARN] == ON) << 1 | (is_answering and bridge.flags & F_TURNING != 0) << 2
        if shown != self._shown:
            self._shown = shown
            for index in range(3):
                self._leds[index].value(shown >> index & 1)
