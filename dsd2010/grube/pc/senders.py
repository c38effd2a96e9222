"""Ends direct drive, horn and hooter when the port that switched them on has lost its sender."""

from dsd2010.core.compat import const
from dsd2010.core.registers import F_HORN, F_HUPE
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.moves.control import Control

CALLS = F_HORN | F_HUPE
DRIVE = const(0x80)

GONE_AFTER_MS = const(1000)
LONGEST_CALL_MS = const(10_000)  # with no byte from its port; the bridge itself limits direct drive


class Senders:
    """Silence says that a sender is gone if it has given signs of life, or if nobody takes USB's reports."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._held = [0, 0]  # by port
        self._gives_signs = [False, False]
        self.is_any_held = False

    def switch(self, port: int, switched_on: int, mask: int) -> None:
        """Each belongs to the port that last switched it on."""
        held = self._held
        if not held[port]:
            self._gives_signs[port] = False
        held[port] = held[port] & ~mask | switched_on & mask
        held[1 - port] &= ~mask
        self.is_any_held = held[0] | held[1] != 0

    def hear_sign_of_life(self, port: int) -> None:
        self._gives_signs[port] = True

    def watch(self, port: int, heard_at: int, read_at: int, now: int) -> None:
        """`read_at` is when the port last took a report. RS232 takes them whether or not anybody listens."""
        silent_ms = ticks_diff(now, heard_at)
        if not self._held[port] or silent_ms < GONE_AFTER_MS:
            return
        is_unread = not 0 <= ticks_diff(now, read_at) < GONE_AFTER_MS
        if is_unread or self._gives_signs[port]:
            self._end(port, self._held[port])
        elif silent_ms >= LONGEST_CALL_MS:
            self._end(port, self._held[port] & (CALLS if self._control.is_driving() else CALLS | DRIVE))

    def _end(self, port: int, ended: int) -> None:
        if ended:
            self._control.flags.set_03(0, ended & CALLS)
            if ended & DRIVE:
                self._control.stop_driving()
            self._control.note_command()
            self.switch(port, 0, ended)
