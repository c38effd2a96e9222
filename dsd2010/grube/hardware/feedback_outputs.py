"""A FeedbackLine and an S88Register. Both run on through a flash write."""

from array import array

import rp2
from machine import Pin

from dsd2010.core.compat import const, micropython, ptr8, ptr32
from dsd2010.drivers.pio_programs import CLOCK_HZ
from dsd2010.grube.hardware.programs import FEEDBACK_HZ, feedback_bits, rising_edges, s88_register

PULL = const(0x8080)  # pull(noblock)
OSR_TO_X = const(0xA027)  # mov(x, osr)
OSR_TO_Y = const(0xA047)  # mov(y, osr)

_FIFO_DEPTH = const(4)


@micropython.viper
def _pack(word: ptr32, status: int, data: ptr8) -> int:
    """Into an array, as 32 bits are no small integer."""
    word[0] = status | data[1] << 8 | data[2] << 16 | data[3] << 24
    return 0  # A viper function cannot be annotated with None.


class FeedbackShifter:
    def __init__(self, machine: int, clock: Pin, data: Pin, strobe: Pin) -> None:
        self._word = array("I", [0])
        self._machine = rp2.StateMachine(
            machine, feedback_bits, freq=FEEDBACK_HZ, out_base=data, set_base=strobe, sideset_base=clock
        )

    def show(self, data: bytearray) -> bool:
        if self._machine.tx_fifo() == _FIFO_DEPTH:
            return False
        _pack(self._word, data[0], data)
        self._machine.put(self._word)
        self._machine.active(True)  # not before there is a word to repeat
        return True


class S88Shifter:
    """Takes two machines. The clock is the pin after `data_in`."""

    def __init__(self, machine: int, data_in: Pin, load: Pin, reset: Pin, data_out: Pin) -> None:
        self._word = array("I", [0])
        self._byte = bytearray(1)
        self._register = rp2.StateMachine(
            machine, s88_register, freq=CLOCK_HZ, in_base=data_in, jmp_pin=load, out_base=data_out
        )
        self._resets = rp2.StateMachine(machine + 1, rising_edges, freq=CLOCK_HZ, in_base=reset)
        self.show(bytearray(4), 0)
        self._register.active(True)
        self._resets.active(True)

    def show(self, data: bytearray, latched: int) -> None:
        register = self._register
        _pack(self._word, data[0], data)
        register.put(self._word)
        register.exec(PULL)
        register.exec(OSR_TO_Y)
        _pack(self._word, data[0] | latched, data)
        register.put(self._word)
        register.exec(PULL)
        register.exec(OSR_TO_X)

    def loaded(self) -> int:
        status = 0
        for _ in range(self._register.rx_fifo()):  # no more, or a fast clock with PS high would hold the loop
            self._register.get(self._byte)
            status |= self._byte[0]
        return status

    def was_reset(self) -> bool:
        count: int = self._resets.rx_fifo()
        for _ in range(count):
            self._resets.get(self._byte)
        return count != 0
