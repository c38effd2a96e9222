"""The PIO programs of the motor and the contacts. SUSI's is in `susi_line.py`, which loads first."""

import rp2

from dsd2010.core.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from rp2.asm_pio import *

LOW_TIME_HZ = 200_000


@rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW, out_shiftdir=rp2.PIO.SHIFT_RIGHT)
def counted_pulses() -> None:
    """A word holds three fields of ten bits, lowest first: pulses, high time - 1 µs, low time - 9 µs.

    A new word takes over after the pulse under way. When the count runs out, the pin stays low.
    """
    label("ran_out")
    pull()
    wrap_target()
    out(y, 10)
    mov(isr, osr)
    label("again")
    jmp(y_dec, "pulse")
    jmp("ran_out")
    label("pulse")
    mov(osr, isr)
    out(x, 10)
    label("high")
    jmp(x_dec, "high").side(1)
    out(x, 10).side(0)
    label("low")
    jmp(x_dec, "low")
    set(x, 0)
    pull(noblock)  # takes X if no word waits
    mov(x, osr)
    jmp(not_x, "again")


@rp2.asm_pio(autopush=True, push_thresh=16)
def low_time() -> None:
    """At LOW_TIME_HZ, X counts down once for every 10 µs that the pin is low."""
    label("again")
    wait(0, pin, 0)
    jmp(x_dec, "again")
