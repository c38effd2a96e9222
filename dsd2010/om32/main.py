"""Wires the OM32 board's logic to the Pico."""

from machine import Pin

from dsd2010.om32 import pins

# First of all: after a soft reset the shift registers hold whatever they held.
blank = Pin(pins.BLANK, Pin.OUT, value=1)

from dsd2010.om32.hardware.frame_receiver import FrameReceiver
from dsd2010.om32.ports import BAUD_RATES


def pulled_up(number: int) -> Pin:
    return Pin(number, Pin.IN, Pin.PULL_UP)


# Early, so that the rings keep what comes while the rest is loaded.
rx = pulled_up(pins.RX)
fast, usual, slow = (FrameReceiver(machine, rx, baud) for machine, baud in enumerate(BAUD_RATES))

from dsd2010.drivers.lookout import lookout, register_changes
from dsd2010.drivers.loop import Loop
from dsd2010.om32.board import Om32
from dsd2010.om32.events import FRAME
from dsd2010.om32.hardware.shift_registers import ShiftRegisters

board = Om32(
    lines=(fast, usual, slow),
    stage=ShiftRegisters(4, Pin(pins.DATA_1), Pin(pins.CLOCK)),
    blank=blank,
    address_switches=(
        pulled_up(pins.ADDRESS_1),
        pulled_up(pins.ADDRESS_2),
        pulled_up(pins.ADDRESS_3),
        pulled_up(pins.ADDRESS_4),
    ),
    fixed_baud=pulled_up(pins.FIXED_BAUD),
    leds=(Pin(pins.LED_GREEN, Pin.OUT, value=0), Pin(pins.LED_RED, Pin.OUT, value=0)),
    lookout=lookout(*[register_changes(FRAME, line.count_register) for line in (fast, usual, slow)]),
)
Loop(board).run()
