import subprocess
import sys
from pathlib import Path

import pytest

from dsd2010.core import pc_commands, pit_cells, store
from dsd2010.tools.bench.table import EmulatedTable
from dsd2010.tools.bench.usb_port import UsbPort

pytestmark = [pytest.mark.chip, pytest.mark.long]

ROOT = Path(__file__).parents[3]
CELL = pit_cells.AKT[0]
CHANGED = 0x5A
OUTDATED = "dsd2010/grube/moves/control.mpy"
STALE = "dsd2010/grube/retired.mpy"


def run_beside(table, *command):
    """The chip runs for as long as the command does."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as process:
        try:
            table.run_until(lambda: process.poll() is not None, timeout_s=120)
        finally:
            process.kill()
        output = process.stdout.read()
    assert process.returncode == 0, output
    return output


def wait_for_restart(table, port):
    connections = port.connections
    table.run_until(lambda: port.connections > connections, timeout_s=1)
    heard = []
    table.on_serial_byte = heard.append
    table.run_until(lambda: len(heard) > 3, timeout_s=3)


def read_cell(table):
    table.status.pit_cells.clear()
    table.send_serial(pc_commands.encode(pc_commands.READ_PIT_CELL, CELL))
    table.run_until(lambda: CELL in table.status.pit_cells, timeout_s=1)
    return table.status.pit_cells[CELL]


def saved_settings(table):
    return {path: data for path, data in table.pit.files().items() if path.startswith(f"{store.FOLDER}/")}


def test_make_flash_works_twice_and_a_changed_setting_survives(image, built):
    own_files = {"notes.txt": b"mine"}
    table = EmulatedTable(image, own_files, None)
    port = UsbPort(table.pit)
    # --old-file: a test must not set up .venv anew under the other tests.
    make_flash = ("make", "--old-file=.venv/ready", "flash", "BOARD=grube", f"PORT={port.path}")
    table.run_until(lambda: port.connections, timeout_s=1)

    assert f"{len(built('grube'))} written" in run_beside(table, *make_flash)
    assert table.pit.files() == built("grube") | own_files
    wait_for_restart(table, port)

    # Make it an older release that still runs: MicroPython ignores what follows the end of an .mpy.
    outdate = f"for path in {OUTDATED!r}, {STALE!r}:\n with open(path, 'ab') as file: file.write(b'old')"
    run_beside(table, sys.executable, "-m", "mpremote", "connect", port.path, "exec", outdate, "reset")
    wait_for_restart(table, port)

    assert read_cell(table) != CHANGED
    table.send_serial(pc_commands.encode(pc_commands.WRITE_PIT_CELL, CELL, CHANGED))
    table.run(store.SETTLE_MS / 1000)
    table.run_until(lambda: any(saved_settings(table).values()), timeout_s=1)
    settings = saved_settings(table)

    assert table.pit.mcu.watchdog.timer.enable
    output = run_beside(table, *make_flash)
    assert f"wrote {OUTDATED}" in output
    assert f"removed {STALE}" in output
    assert "2 written" in output
    assert table.pit.files() == built("grube") | own_files | settings
    wait_for_restart(table, port)
    assert read_cell(table) == CHANGED
    port.close()
