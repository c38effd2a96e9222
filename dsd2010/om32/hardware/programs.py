"""The PIO programs of the OM32 board."""

import rp2

from dsd2010.core.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from rp2.asm_pio import *

CYCLES_PER_BIT = 16
SHIFT_HZ = 1_000_000
SHIFT_CYCLES = 19  # from latch to latch, with no wait


@rp2.asm_pio(autopush=True, in_shiftdir=rp2.PIO.SHIFT_RIGHT)
def sampled_frames() -> None:
    """Pushes the ten bits after each start bit, sampled in their middles. A spike starts no frame."""
    wait(1, pin, 0)
    label("idle")
    wait(0, pin, 0)[6]
    jmp(pin, "idle")
    set(x, 9)
    label("bit")
    nop()[13]
    in_(pins, 1)
    jmp(x_dec, "bit")
    in_(null, 22)


@rp2.asm_pio(
    out_init=[rp2.PIO.OUT_LOW] * 4,
    sideset_init=[rp2.PIO.OUT_LOW] * 2,
    out_shiftdir=rp2.PIO.SHIFT_RIGHT,
    autopull=True,
)
def shifted_slots() -> None:
    """Shifts a word into four registers side by side, latches it, and waits for as long as the next says.

    The side-set pins are the clock and the latch.
    """
    set(x, 7).side(0)
    label("bit")
    out(pins, 4).side(0)
    jmp(x_dec, "bit").side(1)
    out(y, 32).side(2)
    label("wait")
    jmp(y_dec, "wait").side(0)
