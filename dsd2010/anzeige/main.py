"""Wires the display board's logic to the Pico."""

from machine import UART, Pin

from dsd2010.anzeige import pins
from dsd2010.anzeige.board import Panel
from dsd2010.anzeige.hardware.matrix_scanner import MatrixScanner
from dsd2010.anzeige.hardware.rotary_encoder import RotaryEncoder
from dsd2010.core.pc_commands import BAUD
from dsd2010.drivers.loop import Loop
from dsd2010.drivers.spaced_uart import SpacedUart

board = Panel(
    matrix=MatrixScanner(0, pins.SEGMENT_A, pins.BUTTONS_1),
    encoder=RotaryEncoder(1, pins.ENCODER_A, pins.ENCODER_B),
    serial=SpacedUart(UART(0, BAUD, tx=Pin(pins.RS232_TX), rx=Pin(pins.RS232_RX, Pin.IN, Pin.PULL_UP))),
)
Loop(board).run()
