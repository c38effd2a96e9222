"""Wires the pit's logic to the Pico."""

from dsd2010.grube.hardware.usb_console import RECEIVING_REGISTER, UsbConsole

# Ahead of the other imports: until now, a 3 in a PC's command would be Ctrl-C.
usb = UsbConsole()

from dsd2010.core import linked  # noqa: F401  # isort: skip

from machine import UART, Pin

from dsd2010.core.dcc import RAIL_LIMIT_US
from dsd2010.core.pc_commands import BAUD
from dsd2010.drivers.level_timer import LevelTimer
from dsd2010.drivers.lookout import lookout, pin_was_low, pins_change, register_changes
from dsd2010.drivers.loop import Loop
from dsd2010.drivers.single_wire import open_wire
from dsd2010.drivers.spaced_uart import SpacedUart
from dsd2010.drivers.watchdog import restart_cause
from dsd2010.grube import events, pins
from dsd2010.grube.board import Pit
from dsd2010.grube.hardware.feedback_outputs import FeedbackShifter, S88Shifter
from dsd2010.grube.hardware.spare_uarts import SpareUarts
from dsd2010.grube.hardware.stall_proof_uart import FilesBesideUart, StallProofUart

_RAIL_RING_LENGTH = 8192  # a flash stall's worth of the busiest rail


def pulled_up(number: int) -> Pin:
    return Pin(number, Pin.IN, Pin.PULL_UP)


def pulled_down(number: int) -> Pin:
    return Pin(number, Pin.IN, Pin.PULL_DOWN)


def output(number: int) -> Pin:
    return Pin(number, Pin.OUT, value=0)


rail = LevelTimer(0, pulled_up(pins.TRACK), RAIL_LIMIT_US, _RAIL_RING_LENGTH)
wire_in, wire_out = open_wire(1, 2, pins.WIRE)
pulled_down(pins.S88_CLOCK)
rs232 = StallProofUart(UART(0, BAUD, tx=Pin(pins.RS232_TX), rx=pulled_up(pins.RS232_RX), rxbuf=1024))
board = Pit(
    rail=rail,
    wire_in=wire_in,
    wire_out=wire_out,
    serial=SpacedUart(rs232),
    usb=usb,
    dip_switches=(pulled_up(pins.DIP_1), pulled_up(pins.DIP_2), pulled_up(pins.DIP_3)),
    hand_direction=pulled_up(pins.HAND_DIRECTION),
    hand_contact=pulled_up(pins.HAND_CONTACT),
    emergency_stop=pulled_up(pins.EMERGENCY_STOP),
    learn_button=pulled_up(pins.LEARN_BUTTON),
    polarity_relay=output(pins.POLARITY_RELAY),
    leds=(output(pins.LED_RED), output(pins.LED_YELLOW), output(pins.LED_GREEN)),
    feedback=FeedbackShifter(3, Pin(pins.FEEDBACK_CLOCK), Pin(pins.FEEDBACK_DATA), Pin(pins.FEEDBACK_STROBE)),
    s88=S88Shifter(
        4,
        pulled_down(pins.S88_DATA_IN),
        pulled_down(pins.S88_PS),
        pulled_down(pins.S88_RESET),
        Pin(pins.S88_DATA_OUT),
    ),
    files=FilesBesideUart(rs232),
    spare_lines=SpareUarts(rs232, 6, pins.OM32_TX, pins.SFR_TX, pins.SFR_RX),
    restart_cause=restart_cause(),
    lookout=lookout(
        pins_change(events.STOP_INPUT, pins.EMERGENCY_STOP),
        register_changes(events.WIRE, wire_in.count_register),
        register_changes(events.RAIL, rail.count_register),
        pins_change(events.PANEL, pins.DIP_1, pins.DIP_2, pins.DIP_3, pins.HAND_CONTACT, pins.LEARN_BUTTON),
        pin_was_low(events.PC, pins.RS232_RX),
        register_changes(events.PC, RECEIVING_REGISTER),
        pins_change(events.S88_READ, pins.S88_PS, pins.S88_RESET),
    ),
)
Loop(board, alarm=board.halt_bridge).run()
