"""The PIO programs of the MEB-Tron interface. A cycle is 1 µs."""

import rp2

from dsd2010.core.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from rp2.asm_pio import *

CLOCK_HZ = 1_000_000
ROUND_US = 5  # of `reset_countdown`


@rp2.asm_pio(
    out_init=[rp2.PIO.OUT_LOW] * 8 + [rp2.PIO.IN_LOW] * 8,
    set_init=[rp2.PIO.OUT_HIGH, rp2.PIO.OUT_HIGH, rp2.PIO.OUT_LOW],
    out_shiftdir=rp2.PIO.SHIFT_RIGHT,
)
def bus_cycles() -> None:
    """A word is FF, the address, the data and a job, from the lowest byte. Each is answered with a word.

    The out pins are address and data; the set pins, from bit 0, READ, WRITE and DATA_OUT. The data
    pins drive only while DATA_OUT is high, so they never work against the transceiver.
    """
    pull()
    out(pindirs, 8)  # fills up with zeros, which frees the data pins
    set(pins, 0b011)
    out(pins, 16)
    out(x, 8)
    mov(osr, invert(null))

    jmp(x_dec, "not_read")
    set(pins, 0b010)[3]
    in_(pins, 8)
    set(pins, 0b011)
    jmp("done")

    label("not_read")
    jmp(x_dec, "not_write")
    set(pins, 0b111)
    out(pindirs, 16)[1]
    set(pins, 0b101)[4]
    set(pins, 0b111)[1]
    out(pindirs, 8)
    set(pins, 0b011)
    jmp("done")

    label("not_write")
    jmp(x_dec, "not_data")
    set(pins, 0b111)
    out(pindirs, 16)
    jmp("done")

    label("not_data")
    jmp(x_dec, "not_read_low")
    set(pins, 0b010)
    jmp("done")

    label("not_read_low")
    jmp(x_dec, "rest")
    set(pins, 0b001)
    label("rest")
    in_(pins, 8)
    label("done")
    push()


@rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW, out_shiftdir=rp2.PIO.SHIFT_RIGHT)
def reset_countdown() -> None:
    """High for as many rounds as the newest word says, and only while jmp_pin, which is DTR, is low.

    Once the pin is low, even words are ignored: only an odd one raises it, for half its value.
    """
    label("held")
    pull().side(0)
    out(y, 1).side(0)
    jmp(not_y, "held").side(0)
    jmp(pin, "held").side(0)
    label("released")
    mov(x, osr).side(1)
    jmp(x_dec, "time_left").side(1)
    wrap()
    label("time_left")
    pull(noblock).side(1)  # takes X if no word waits
    jmp(pin, "held").side(1)
    jmp("released").side(1)
