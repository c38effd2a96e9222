"""The PIO programs that only the display board has."""

import rp2

from dsd2010.core.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from rp2.asm_pio import *

SCAN_HZ = 200_000
ENCODER_HZ = 1_000_000


@rp2.asm_pio(
    out_init=[rp2.PIO.OUT_HIGH] * 13,
    out_shiftdir=rp2.PIO.SHIFT_RIGHT,
    in_shiftdir=rp2.PIO.SHIFT_RIGHT,
)
def column_scan() -> None:
    """A word holds the levels of eight segments and five columns. They last 90 cycles; 10 are all high.

    The two button inputs are read as each column ends, and pushed after the fifth. Without words it is dark.
    """
    set(y, 4)
    label("column")
    pull()
    out(pins, 13)[31]
    nop()[31]
    nop()[24]
    in_(pins, 2)
    mov(pins, invert(null))[7]
    jmp(y_dec, "column")
    in_(null, 22)
    push(noblock)


@rp2.asm_pio()
def detent_count() -> None:
    """Pushes the count whenever it changes. A is in_base, B is jmp_pin; both are high at a detent.

    It counts if B has changed between A's fall and A's rise. Bounce, or half a step and back, does not.
    """
    set(x, 0)
    wait(1, pin, 0)
    wrap_target()
    label("rest")
    wait(0, pin, 0)
    jmp(pin, "a_first")
    wait(1, pin, 0)
    jmp(pin, "down")
    jmp("rest")
    label("down")
    jmp(x_dec, "report")
    jmp("report")
    label("a_first")
    wait(1, pin, 0)
    jmp(pin, "rest")
    mov(x, invert(x))  # PIO can only count down
    jmp(x_dec, "up")
    label("up")
    mov(x, invert(x))
    label("report")
    mov(isr, x)
    push()
