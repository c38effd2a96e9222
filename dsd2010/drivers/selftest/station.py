"""A command station's output. `dsd station` sends this file to a Pico that has only MicroPython.

So it imports nothing of the project. Like the optocoupler that it stands in for, the pin only pulls low.
"""

from time import sleep_ms

import rp2
from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rp2.asm_pio import *

DCC_HZ = 500_000
MOTOROLA_HZ = 1_000_000


@rp2.asm_pio(set_init=rp2.PIO.IN_LOW)
def dcc_bits() -> None:
    """A word, highest bit first: five bits that count ones to send, then 27 bits to send after them.

    The first word is repeated whenever no other waits. Every way to the next bit takes seven cycles.
    """
    pull()
    mov(x, osr)
    out(y, 5)
    wrap_target()
    label("next")
    jmp(not_osre, "same_word")
    pull(noblock)  # takes X if no word waits
    out(y, 5)
    jmp("choose")
    label("same_word")
    nop()[2]
    label("choose")
    jmp(y_dec, "counted")
    out(y, 1)
    jmp(y_dec, "one")
    set(pindirs, 1)[24]
    set(y, 0)[24]
    set(pindirs, 0)[24]
    jmp("next")[17]
    label("counted")
    nop()[1]
    label("one")
    set(pindirs, 1)[28]
    set(pindirs, 0)[21]


@rp2.asm_pio(set_init=rp2.PIO.IN_LOW, out_init=rp2.PIO.IN_LOW)
def motorola_bits() -> None:
    """A word, highest bit first: the 18 bits of a packet, then 14 bits for the pause behind it - 4 µs."""
    pull()
    set(y, 17)
    label("cell")
    set(pindirs, 1)[12]
    out(pindirs, 1)[25]
    nop()[25]
    nop()[25]
    set(pindirs, 0)[11]
    jmp(y_dec, "cell")
    out(y, 14)
    label("pause")
    jmp(y_dec, "pause")


class Station:
    """Sends DCC with `idle_word` between the packets, or Motorola if that is None."""

    def __init__(self, pin_number: int, idle_word: "int | None") -> None:
        pin = Pin(pin_number, Pin.IN, Pin.PULL_UP)
        if idle_word is None:
            self._machine = rp2.StateMachine(0, motorola_bits, freq=MOTOROLA_HZ, set_base=pin, out_base=pin)
        else:
            self._machine = rp2.StateMachine(0, dcc_bits, freq=DCC_HZ, set_base=pin)
            self._machine.put(idle_word)
        self._machine.active(True)

    def send(self, words: "list[int]") -> None:
        """Returns as the last word begins. Each lasts milliseconds, so Python keeps up."""
        for word in words:
            self._machine.put(word)
        while self._machine.tx_fifo():
            sleep_ms(1)
