"""The campaigns' table has the limits of the real boards."""

import random
from pathlib import Path

import pytest

from dsd2010.core.registers import RIGHT
from dsd2010.tools.dev.soak import cells, table
from dsd2010.tools.dev.soak.flash_chip import FlashChip
from dsd2010.tools.dev.soak.mutation import overlaid
from dsd2010.tools.dev.soak.table import BRIDGE, SoakTable, quick_flashes
from dsd2010.tools.dev.soak.verdict import Violation
from host_tests.support.pio import import_driver

FIRMWARE = Path(__file__).resolve().parents[4] / "dsd2010"


@pytest.fixture
def ready():
    ready = SoakTable(random.Random(0), quick_flashes(is_fast=True))
    ready.catch_up()
    return ready


def test_rings_buffers_and_the_pulse_deadline_are_those_of_the_firmware():
    main = (FIRMWARE / "grube" / "main.py").read_text("utf-8")
    pulses = import_driver("buehne.hardware.motor_pulses")
    assert f"_RAIL_RING_LENGTH = {table.RAIL_RING} " in main
    assert f"rxbuf={table.UART_BUFFER_BYTES}" in main
    assert import_driver("drivers.single_wire")._RING_LENGTH == table.WIRE_RING
    assert pulses.DEADLINE_PULSES * pulses.PERIOD_US == table.PULSE_DEADLINE_US


def test_a_flash_write_takes_its_time_and_a_cut_loses_it(ready):
    bridge = ready.processors[BRIDGE]
    bridge.stall_ms = 400
    ready.send_serial(cells.write_commands(BRIDGE, {0x80: 5}))
    ready.run_until(lambda: bridge.writing, 1)
    ready.run(0.399)
    assert bridge.writing
    ready.cut_power(BRIDGE)
    ready.power_up(BRIDGE)
    assert ready.remote.read_cell(0x80) == 0xFF


def test_a_board_that_stops_polling_under_way_is_noticed_at_the_pulse_deadline(ready):
    ready.remote.start(2, RIGHT)
    ready.run_until(lambda: ready.turntable.duty, 1)
    ready.processors[BRIDGE].is_on = False
    ready.run(0.017)
    with pytest.raises(Violation, match="pulses"):
        ready.run(0.005)


def test_a_torn_write_leaves_the_old_file_or_the_new_one():
    chance = random.Random(0)
    chip = FlashChip(BRIDGE)
    kept = b""
    outcomes = set()
    for _ in range(400):
        new = chance.randbytes(271)
        was_erasing = chip.tear("buehne.0", new, chance)
        chip.restart()
        assert chip.read("buehne.0") in (kept, new)
        kept = chip.read("buehne.0")
        outcomes.add((was_erasing, kept == new))
    assert outcomes >= {(True, False), (False, False), (False, True)}
    chip.check_program()


def test_the_flash_chip_is_written_as_the_driver_writes_it(monkeypatch):
    ours, drivers = FlashChip(BRIDGE), FlashChip(BRIDGE)
    module = import_driver("drivers.flash_files")
    monkeypatch.setattr(module, "os", drivers._filesystem)
    monkeypatch.setattr(module, "open", drivers._filesystem.open, raising=False)
    files = module.FlashFiles()
    for number in range(100):
        for each in (ours, files):
            each.write(f"buehne.{number % 2}", bytes([number]) * 271)
    assert ours.flash.buffer == drivers.flash.buffer


def test_two_senders_hold_the_line_low_while_either_does():
    assert overlaid([100, 100, 100, 9], [100, 200, 10, 9], 50) == [150, 50, 100, 50, 10, 9]
