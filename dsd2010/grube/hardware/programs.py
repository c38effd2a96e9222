"""The PIO programs that only the pit has."""

import rp2

from dsd2010.core.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from rp2.asm_pio import *

FEEDBACK_HZ = 4000  # the divider ends at 65536, so with a CPU at 200 MHz no machine runs below 3052 Hz


@rp2.asm_pio(
    out_init=rp2.PIO.OUT_LOW,
    set_init=rp2.PIO.OUT_LOW,
    sideset_init=rp2.PIO.OUT_LOW,
    out_shiftdir=rp2.PIO.SHIFT_RIGHT,
)
def feedback_bits() -> None:
    """Repeats the newest word, 24 cycles high and 24 low for a bit. The strobe spans the first."""
    set(y, 3).side(0)[1]
    label("newer")
    pull(noblock).side(0)[1]  # takes X if no word waits
    mov(x, osr).side(0)[1]
    jmp(y_dec, "newer").side(0)[1]
    set(pins, 1).side(0)[1]
    label("bit")
    out(pins, 1).side(1)[11]
    nop().side(1)[11]
    nop().side(0)[9]
    nop().side(0)[9]
    set(pins, 0).side(0)[1]
    jmp(not_osre, "bit").side(0)[1]


@rp2.asm_pio(out_init=rp2.PIO.OUT_LOW, in_shiftdir=rp2.PIO.SHIFT_RIGHT)
def s88_register() -> None:
    """ISR is the shift register, X the latches and Y the inputs. Each load is also pushed.

    The pins from in_base are the chain's data and the clock; jmp_pin is PS.
    """
    wait(1, pin, 1)
    jmp(pin, "load")
    label("show")
    mov(pins, isr)
    wait(0, pin, 1)
    in_(pins, 1)
    wrap()
    label("load")
    mov(isr, x)
    push(noblock)
    mov(isr, x)
    mov(x, y)
    jmp("show")


@rp2.asm_pio()
def rising_edges() -> None:
    """Pushes a word for each, while there is room."""
    wait(0, pin, 0)
    wait(1, pin, 0)
    push(noblock)
