"""A ByteSink for OM32 modules. Both UARTs have other jobs, so PIO sends."""

# ruff: noqa: F403, F405
import rp2
from machine import Pin

from dsd2010.core.compat import TYPE_CHECKING, const
from dsd2010.core.om32 import BAUD, frame_of

if TYPE_CHECKING:
    from rp2.asm_pio import *

_CYCLES_PER_BIT = const(8)
_FIFO_DEPTH = const(4)


@rp2.asm_pio(out_init=rp2.PIO.OUT_HIGH, out_shiftdir=rp2.PIO.SHIFT_RIGHT)
def serial_frames() -> None:
    """Sends the low eleven bits of each word. The last, a stop bit, stays on the pin."""
    pull()
    set(x, 10)
    label("bit")
    out(pins, 1)[6]
    jmp(x_dec, "bit")


class Om32Sender:
    def __init__(self, machine: int, pin: Pin) -> None:
        self._machine = rp2.StateMachine(machine, serial_frames, freq=_CYCLES_PER_BIT * BAUD, out_base=pin)
        self._machine.active(True)

    def write(self, byte: bytearray) -> int:
        if self._machine.tx_fifo() >= _FIFO_DEPTH:
            return 0
        self._machine.put(frame_of(byte[0]))
        return 1
