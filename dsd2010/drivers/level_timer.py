"""A LevelSource: PIO times each level of a pin, and DMA keeps the times."""

import rp2
from machine import Pin

from dsd2010.core.compat import const, micropython, ptr16
from dsd2010.drivers import pio_fifo
from dsd2010.drivers.pio_programs import CLOCK_HZ, level_timer
from dsd2010.drivers.ring import Ring

_RAN_OUT = const(0xFFFF)
_LOW_OVERHEAD_US = const(3)
_HIGH_OVERHEAD_US = const(2)


@micropython.viper
def to_microseconds(words: ptr16, index: int, mask: int, count: int, limit_us: int, levels: ptr16) -> int:
    """Levels alternate, low first, so a word's place in the ring says which it was."""
    written = 0
    while written < count:
        left = words[index]
        if left == _RAN_OUT:
            levels[written] = limit_us
        else:
            overhead = _HIGH_OVERHEAD_US if (index & 1) != 0 else _LOW_OVERHEAD_US
            levels[written] = limit_us - (left << 1) + overhead
        index = (index + 1) & mask
        written += 1
    return count


class LevelTimer:
    def __init__(self, machine: int, pin: Pin, limit_us: int, ring_length: int) -> None:
        self._limit_us = limit_us
        self._machine = rp2.StateMachine(machine, level_timer, freq=CLOCK_HZ, in_base=pin, jmp_pin=pin)
        self._ring = Ring(pio_fifo.rx_register(machine), pio_fifo.rx_request(machine), ring_length)
        self._take = self._ring.take
        self.has_news = self._ring.has_news
        self.count_register = self._ring.count_register  # it changes with each level
        self._machine.put(limit_us // 2)
        self._machine.active(True)

    def read_into(self, levels: ptr16) -> int:
        count = self._take(len(levels))
        if not count:
            return 0
        ring = self._ring
        return to_microseconds(ring.items, ring.first, ring.mask, count, self._limit_us, levels)
