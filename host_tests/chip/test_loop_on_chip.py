import pytest

from dsd2010.tools.bench.chip import Chip

pytestmark = pytest.mark.chip

POLLS = 0x4005800C

PROGRAM = f"""
from machine import mem32
from dsd2010.drivers.loop import Loop
class Board:
    def poll(self, now):
        mem32[{POLLS}] += 1
Loop(Board()).run()
""".encode()


def test_a_sleeping_loop_wakes_every_millisecond_with_no_other_interrupt(image, built):
    chip = Chip(image, built("grube") | {"main.py": PROGRAM})
    while not chip.mcu.read_uint32(POLLS) and chip.now_us < 400_000:
        chip.run_to(chip.now_us + 1000)
    before = chip.mcu.read_uint32(POLLS)
    chip.run_to(chip.now_us + 50_000)
    assert chip.mcu.read_uint32(POLLS) - before == pytest.approx(50, abs=1)
