"""The boards on a MicroPython that clocks the CPU faster than 125 MHz."""

import pytest

from dsd2010.tools.bench.chip import Chip
from dsd2010.tools.flash.build import BOARDS
from host_tests.support.usb_command import run_until

pytestmark = [pytest.mark.chip, pytest.mark.long]

FEEDBACK_DIVIDER = 0x50200110  # PIO0's SM3_CLKDIV


@pytest.mark.parametrize("board", BOARDS)
def test_each_board_starts_at_200_mhz(image, built, board):
    """The emulator keeps running at 125 MHz, but MicroPython works out every divider for 200."""
    chip = Chip(image, built(board) | {"boot.py": b"import machine; machine.freq(200_000_000)"})
    run_until(chip, lambda: chip.mcu.watchdog.timer.enable, limit_us=2e6)  # the loop arms it
    chip.run_to(chip.now_us + 30_000)
    assert chip.mcu.watchdog.timer.enable
    assert "fault.txt" not in chip.files()
    if board == "grube":
        assert chip.mcu.read_uint32(FEEDBACK_DIVIDER) >> 16 == 50_000
