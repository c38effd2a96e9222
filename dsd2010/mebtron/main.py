"""Wires the MEB-Tron interface's logic to the Pico."""

from machine import Pin

from dsd2010.drivers.lookout import lookout, pins_change, register_changes
from dsd2010.drivers.loop import Loop
from dsd2010.mebtron import pins
from dsd2010.mebtron.board import Interface
from dsd2010.mebtron.commands import BAUD
from dsd2010.mebtron.events import DTR_CHANGE, PC_BYTES
from dsd2010.mebtron.hardware.bus import BusCycles, ResetCountdown
from dsd2010.mebtron.hardware.uart import FLAGS_REGISTER, RX_EMPTY, CheckedUart


def pulled_up(number: int) -> Pin:
    return Pin(number, Pin.IN, Pin.PULL_UP)


dtr = pulled_up(pins.DTR)
board = Interface(
    reset=ResetCountdown(4, Pin(pins.RESET), dtr),
    bus=BusCycles(Pin(pins.ADDRESS_0), Pin(pins.DATA_0), Pin(pins.READ)),
    pc=CheckedUart(BAUD, Pin(pins.RS232_TX), pulled_up(pins.RS232_RX)),
    dtr=dtr,
    overheat=pulled_up(pins.OVERHEAT),
    short_circuit=pulled_up(pins.SHORT_CIRCUIT),
    emergency_stop=pulled_up(pins.EMERGENCY_STOP),
    lookout=lookout(pins_change(DTR_CHANGE, pins.DTR), register_changes(PC_BYTES, FLAGS_REGISTER, RX_EMPTY)),
)
Loop(board).run()
