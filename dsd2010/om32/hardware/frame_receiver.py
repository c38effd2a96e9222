"""A FrameSource. `machine.UART` would hide wrong parity and stop bits, so PIO receives."""

import rp2
from machine import Pin

from dsd2010.core.compat import const, micropython, ptr16
from dsd2010.drivers import pio_fifo
from dsd2010.drivers.ring import Ring
from dsd2010.om32.hardware.programs import CYCLES_PER_BIT, sampled_frames

_RING_LENGTH = const(2048)  # 0.58 s at 38400 baud


@micropython.viper
def _copy(ring: ptr16, index: int, count: int, frames: ptr16) -> int:
    written = 0
    while written < count:
        frames[written] = ring[(index + written) & (_RING_LENGTH - 1)]
        written += 1
    return count


class FrameReceiver:
    def __init__(self, machine: int, pin: Pin, baud: int) -> None:
        self._machine = rp2.StateMachine(
            machine, sampled_frames, freq=CYCLES_PER_BIT * baud, in_base=pin, jmp_pin=pin
        )
        self._ring = Ring(pio_fifo.rx_register(machine), pio_fifo.rx_request(machine), _RING_LENGTH)
        self.count_register = self._ring.count_register
        self._machine.active(True)

    def read_into(self, frames: ptr16) -> int:
        ring = self._ring
        count = ring.take(len(frames))
        return _copy(ring.items, ring.first, count, frames) if count else 0
