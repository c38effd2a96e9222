import json
import runpy
import types
from unittest import mock

import pytest

from dsd2010.tools.flash.build import BOARDS, SOURCE
from dsd2010.tools.sim.ports import MemoryFiles
from host_tests.support import pio

REPORTER = """
import json
from dsd2010.buehne.hardware import programs, susi_line
from dsd2010.drivers import pio_programs
found = {}
for module in (pio_programs, programs, susi_line):
    for name in dir(module):
        program = getattr(module, name)
        if isinstance(program, list):
            pins = [[] if p is None else [p] if isinstance(p, int) else p for p in program[-3:]]
            found[name] = [list(program[0]), program[-5], program[-4]] + pins
from machine import UART
UART(0, 115200, txbuf=8192).write(json.dumps(found) + ";")
"""


def state_machines(board):
    """(number, program) of each state machine that the board's `main.py` makes."""
    others = {
        "dsd2010.drivers.loop": mock.MagicMock(),
        "dsd2010.drivers.spaced_uart": mock.MagicMock(),
        "dsd2010.grube.hardware.stall_proof_uart": mock.MagicMock(
            FilesBesideUart=lambda _port: MemoryFiles()
        ),
        "dsd2010.drivers.watchdog": mock.MagicMock(),
        "dsd2010.grube.hardware.usb_console": mock.MagicMock(),
        "dsd2010.drivers.flash_files": types.SimpleNamespace(FlashFiles=MemoryFiles),
    }
    with pio.stand_ins(others), mock.patch.object(pio.rp2, "StateMachine") as made:
        runpy.run_path(str(SOURCE / board / "main.py"))
    return [call.args[:2] for call in made.call_args_list]


@pytest.mark.parametrize("board", BOARDS)
def test_the_programs_of_each_block_fit_in_32_instructions(board):
    machines = state_machines(board)
    assert machines
    for block in (0, 1):
        programs = {program for number, program in machines if number // 4 == block}
        assert sum(len(program.words) for program in programs) <= 32


@pytest.mark.parametrize("board", BOARDS)
def test_no_state_machine_has_two_jobs(board):
    numbers = [number for number, _ in state_machines(board)]
    assert len(set(numbers)) == len(numbers)
    assert set(numbers) <= set(range(8))


@pytest.mark.chip
def test_micropython_assembles_every_program_as_the_stand_in_does(image, built):
    from dsd2010.tools.bench.chip import Chip

    chip = Chip(image, built("buehne") | {"main.py": REPORTER.encode()})
    report = bytearray()
    chip.mcu.uart[0].on_byte = report.append
    while not report.endswith(b";"):
        assert chip.now_us < 2_000_000, "no report came"
        chip.run_to(chip.now_us + 10_000)
    expected = {
        name: [each.words, each.execctrl, each.shiftctrl, each.out_init, each.set_init, each.sideset_init]
        for name, each in pio.all_programs().items()
    }
    assert {"level_timer", "susi_commands"} <= expected.keys()
    assert json.loads(report[:-1]) == json.loads(json.dumps(expected))
