import pytest

from dsd2010.tools.bench.chip import Chip
from dsd2010.tools.bench.usb_port import UsbPort

pytestmark = pytest.mark.chip

RESULT = 0x4005800C

# Each digit of the result is one look: after nothing, a pulse on pin 15, nothing, and a pulse on pin 4.
PROGRAM = f"""
from machine import Pin, mem32
from dsd2010.drivers.lookout import lookout, pins_change
stop, dip = Pin(15, Pin.IN), Pin(4, Pin.IN)
look = lookout(pins_change(1, 15), pins_change(2, 4, 27))
look()
seen = 9
for pin in (0, 15, 0, 4):
    mem32[{RESULT}] = pin
    while mem32[{RESULT}]:
        pass
    seen = seen * 10 + look()
mem32[{RESULT}] = seen
""".encode()


def test_a_pulse_between_two_looks_is_an_event(image, built):
    chip = Chip(image, built("grube") | {"main.py": PROGRAM})
    while (word := chip.mcu.read_uint32(RESULT)) < 90000 and chip.now_us < 400_000:
        if word:
            chip.set_pin(word, True)
            chip.set_pin(word, False)
            chip.mcu.write_uint32(RESULT, 0)
        chip.run_to(chip.now_us + 1000)
    assert word == 90102


# It counts the looks that find an event.
USB_PROGRAM = f"""
from time import sleep_ms
from machine import mem32
from dsd2010.drivers.lookout import lookout, register_changes
from dsd2010.grube.hardware.usb_console import RECEIVING_REGISTER, UsbConsole
usb = UsbConsole()
look = lookout(register_changes(1, RECEIVING_REGISTER))
while True:
    mem32[{RESULT}] += look()
    usb.read_byte()
    sleep_ms(2)
""".encode()


def test_each_packet_from_the_pc_is_an_event_and_silence_is_none(image, built):
    chip = Chip(image, built("grube") | {"main.py": USB_PROGRAM})
    port = UsbPort(chip)

    def has_event(data):
        before = chip.mcu.read_uint32(RESULT)
        port.type(data)
        chip.run_to(chip.now_us + 10_000)
        return chip.mcu.read_uint32(RESULT) > before

    chip.run_to(300_000)
    assert port.connections
    assert [has_event(data) for data in (b"", b"a", b"a", b"", b"abc")] == [False, True, True, False, True]
    port.close()
