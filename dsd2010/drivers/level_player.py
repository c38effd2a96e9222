"""A LevelSink: DMA feeds PIO, which plays levels on an open-drain pin."""

from array import array

import rp2
from machine import Pin

from dsd2010.core.compat import const, micropython, ptr16, ptr32
from dsd2010.drivers import pio_fifo
from dsd2010.drivers.pio_programs import CLOCK_HZ, level_player

_OVERHEAD_US = const(3)


@micropython.viper
def to_words(levels: ptr16, count: int, words: ptr32) -> int:
    index = 0
    while index < count:
        words[index] = levels[index] - _OVERHEAD_US
        index += 1
    return count


class LevelPlayer:
    def __init__(self, machine: int, pin: Pin, most_levels: int) -> None:
        self._words = array("I", [0] * most_levels)
        self._machine = rp2.StateMachine(machine, level_player, freq=CLOCK_HZ, set_base=pin)
        self._dma = pio_fifo.claim_channel()
        self._dma.config(
            write=pio_fifo.tx_register(machine),
            ctrl=self._dma.pack_ctrl(inc_write=False, treq_sel=pio_fifo.tx_request(machine)),
        )
        self._machine.active(True)

    def play(self, levels: ptr16, count: int) -> None:
        if self._dma.active():
            return  # restarting now could swap low and free; the protocol repeats what is lost
        self._dma.read = self._words
        self._dma.count = to_words(levels, count, self._words)
        self._dma.active(True)
