"""The PIO programs that time and play levels. At CLOCK_HZ a cycle is a microsecond."""

import rp2

from dsd2010.core.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from rp2.asm_pio import *

CLOCK_HZ = 1_000_000


@rp2.asm_pio(autopush=True, push_thresh=16)
def level_timer() -> None:
    """Pushes one word a level, low first: what is left of a countdown in 2 µs, or 0xFFFF if it ran out."""
    pull()  # the countdown's start, once
    wrap_target()
    label("fell")
    mov(x, osr)
    label("low")
    jmp(pin, "low_ended")
    jmp(x_dec, "low")
    in_(x, 16)
    wait(1, pin, 0)
    jmp("rose")
    label("low_ended")
    in_(x, 16)
    label("rose")
    mov(x, osr)
    label("high")
    jmp(x_dec, "high_in_time")
    in_(x, 16)
    wait(0, pin, 0)
    jmp("fell")
    label("high_in_time")
    jmp(pin, "high")
    in_(x, 16)


@rp2.asm_pio(set_init=rp2.PIO.IN_LOW, autopull=True)
def level_player() -> None:
    """Pulls the pin low and lets it go by turns, each for a word + 3 µs. It never drives high."""
    out(x, 32)
    set(pindirs, 1)
    label("low")
    jmp(x_dec, "low")
    out(x, 32)
    set(pindirs, 0)
    label("free")
    jmp(x_dec, "free")
