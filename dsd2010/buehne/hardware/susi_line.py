"""A SusiLine. PIO repeats the last state by itself, through the boot and through flash writes.

A module that hears nothing for 100 ms after power-up may leave SUSI mode, and each import takes
several of those. So this file imports nothing of the project.
"""

import rp2
from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rp2.asm_pio import *

CLOCK_HZ = 31_250  # four cycles are a bit of 128 µs
SILENCE = 0x00600024  # core.susi.state_word(0, 0)


@rp2.asm_pio(
    out_init=rp2.PIO.OUT_HIGH,
    set_init=rp2.PIO.OUT_HIGH,
    sideset_init=rp2.PIO.OUT_LOW,
    out_shiftdir=rp2.PIO.SHIFT_RIGHT,
)
def susi_commands() -> None:
    """Sends the words of core.susi. X keeps the one to repeat."""
    label("next")
    pull(noblock).side(0)  # takes X if no word waits
    mov(isr, osr).side(0)
    out(y, 1).side(0)
    mov(osr, isr).side(0)
    jmp(not_y, "state").side(0)

    set(y, 23).side(0)
    label("cv_bit")
    out(pins, 1).side(1)[1]
    jmp(y_dec, "cv_bit").side(0)[1]
    set(pindirs, 0).side(0)
    set(y, 31).side(0)
    label("acknowledge")  # 20.5 ms
    set(pins, 1).side(0)[3]
    jmp(y_dec, "acknowledge").side(0)[15]
    set(pindirs, 1).side(0)
    jmp("next").side(0)

    label("state")
    mov(x, osr).side(0)
    label("command")
    set(y, 15).side(0)
    label("bit")
    out(pins, 1).side(1)[1]
    jmp(y_dec, "bit").side(0)[1]
    set(pins, 1).side(0)
    set(y, 19).side(0)
    label("pause")  # 10.2 ms
    jmp(y_dec, "pause").side(0)[15]
    jmp(not_osre, "command").side(0)


def open_susi(machine: int, clock_pin: int, data_pin: int) -> rp2.StateMachine:
    data = Pin(data_pin, Pin.IN, Pin.PULL_UP)
    line = rp2.StateMachine(
        machine, susi_commands, freq=CLOCK_HZ, out_base=data, set_base=data, sideset_base=Pin(clock_pin)
    )
    line.put(SILENCE)
    line.active(True)
    return line
