"""The display board's logic on a rig's RS232 line."""

from collections import deque

from dsd2010.anzeige.board import Panel
from dsd2010.anzeige.ports import BUTTONS, COLUMNS, LED_COLUMN, LEDS
from dsd2010.core.pc_commands import BAUD
from dsd2010.core.ticks import ticks_add
from dsd2010.tools.sim.ports import SerialPort
from dsd2010.tools.sim.rig import Rig

__all__ = ("BUTTONS", "LEDS", "MOVE_BUTTONS", "VirtualPanel")

MOVE_BUTTONS = ("step_left", "step_right", "turn", "push")

_SHORTEST_PRESS_MS = 40


class _Front:
    """The panel's Matrix and Encoder."""

    def __init__(self) -> None:
        self.columns = [0] * COLUMNS
        self.down = 0
        self.turned = 0

    def show(self, column: int, lit: int) -> None:
        self.columns[column] = lit

    def closed(self) -> int:
        return self.down

    def detents(self) -> int:
        turned, self.turned = self.turned, 0
        return turned


class VirtualPanel:
    """It works as the rig runs. Unplugged, it keeps its power and hears nothing.

    RS232 takes one partner: unplug the panel while a PC sends there, or their bytes mix.
    What the hand does happens in order, and a button stays down or up for 40 ms at least.
    """

    def __init__(self, rig: Rig, *, first_tick: int = 0) -> None:
        self.is_plugged_in = True
        self._line = rig.rs232
        self._front = _Front()
        self._serial = SerialPort(self._send)
        self._ticks = first_tick
        self._gestures: deque[tuple[int, int, int]] = deque()  # pressed, released, detents
        self._rest_ms = 0
        self.restart()
        rig.rs232.listeners.append(self._hear)
        rig.devices.append(self._run_millisecond)

    @property
    def segments(self) -> tuple[int, ...]:
        """Target tens and ones, actual tens and ones. Bit 0 is segment a, bit 6 is g, bit 7 the dot."""
        return tuple(self._front.columns[:LED_COLUMN])

    @property
    def leds(self) -> dict[str, bool]:
        return {name: bool(self._front.columns[LED_COLUMN] >> bit & 1) for bit, name in enumerate(LEDS)}

    def press(self, name: str) -> None:
        self._gestures.append((button_bit(name), 0, 0))

    def release(self, name: str) -> None:
        self._gestures.append((0, button_bit(name), 0))

    def call_off(self) -> None:
        """Let go of the move buttons without starting a move, and stop one that is starting or under way.

        The hand presses them all and lets go, as the panel starts nothing for several at once.
        """
        buttons = sum(map(button_bit, MOVE_BUTTONS))
        self._gestures += ((buttons, 0, 0), (0, buttons, 0))

    def rotate(self, detents: int) -> None:
        """Clockwise is positive."""
        self._gestures.append((0, 0, detents))

    def restart(self) -> None:
        """Cut the panel's power and bring it back."""
        self._serial.received.clear()
        self.board = Panel(serial=self._serial, matrix=self._front, encoder=self._front)

    def _is_connected(self) -> bool:
        return self.is_plugged_in and self._line.baud == BAUD

    def _hear(self, byte: int) -> None:
        if self._is_connected():
            self._serial.received.append(byte)

    def _send(self, byte: int) -> None:
        if self._is_connected():
            self._line.send(bytes([byte]))

    def _run_millisecond(self) -> None:
        self._rest_ms = max(self._rest_ms - 1, 0)
        front = self._front
        while self._gestures and not self._rest_ms:
            pressed, released, detents = self._gestures.popleft()
            down = front.down & ~released | pressed
            self._rest_ms = _SHORTEST_PRESS_MS if down != front.down else 0
            front.down = down
            front.turned += detents
        self.board.poll(self._ticks)
        self._ticks = ticks_add(self._ticks, 1)


def button_bit(name: str) -> int:
    if name not in BUTTONS:
        raise ValueError(f"The panel has no button {name!r}. Choose one of: {', '.join(BUTTONS)}.")
    return 1 << BUTTONS.index(name)
