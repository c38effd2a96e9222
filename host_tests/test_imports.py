"""Imports point one way: tools, then a board's logic, then core."""

from pathlib import Path

import pytest

from dsd2010.tools.flash.build import BOARDS, imported_names

ROOT = Path(__file__).resolve().parents[1]
FIRMWARE = ROOT / "dsd2010"
TOOLS = FIRMWARE / "tools"
HARDWARE = {"machine", "rp2", "_rp2", "uctypes", "_thread"}
CLOCKS = {"time", "utime", "asyncio"}


def sources(folder):
    found = sorted(folder.rglob("*.py"))
    assert found
    return found


def hardware_of(board):
    return [FIRMWARE / board / "main.py", *sources(FIRMWARE / board / "hardware")]


def logic_of(board):
    return [each for each in sources(FIRMWARE / board) if each not in hardware_of(board)]


def strangers(files, packages, forbidden=()):
    """What these files import of the project beyond `packages`, and of the `forbidden` modules."""
    found = []
    for source in files:
        for name in sorted(imported_names(source)):
            root, package, *_ = [*name.split("."), None]
            is_foreign = root == "dsd2010" and package not in (None, "__version__", *packages)
            if is_foreign or root in forbidden:
                found.append(f"{source.relative_to(ROOT)}: {name}")
    return found


def test_core_imports_only_core_and_no_hardware():
    assert strangers(sources(FIRMWARE / "core"), ["core"], HARDWARE) == []


def test_only_the_tick_arithmetic_of_core_imports_time():
    files = [source for source in sources(FIRMWARE / "core") if source.name != "ticks.py"]
    assert strangers(files, ["core"], CLOCKS) == []


def test_drivers_import_no_board_and_no_tool():
    assert strangers(sources(FIRMWARE / "drivers"), ["core", "drivers"]) == []


@pytest.mark.parametrize("board", BOARDS)
def test_the_logic_of_a_board_imports_only_itself_and_core_and_neither_hardware_nor_a_clock(board):
    assert strangers(logic_of(board), ["core", board], HARDWARE | CLOCKS) == []


@pytest.mark.parametrize("board", BOARDS)
def test_main_and_hardware_add_only_the_drivers(board):
    assert strangers(hardware_of(board), ["core", "drivers", board]) == []


def test_tools_import_no_driver_and_no_hardware():
    assert strangers(sources(TOOLS), ["core", "tools", *BOARDS], HARDWARE) == []


def test_all_imports_of_the_project_start_at_its_one_root():
    other_roots = {"", "firmware", "tools", "core", "drivers", "host_tests", *BOARDS}  # "" is a relative one
    everything = ["core", "drivers", "tools", *BOARDS]
    assert strangers(sources(FIRMWARE), everything, other_roots) == []


def test_every_firmware_package_is_under_one_of_these_rules():
    folders = {source.relative_to(FIRMWARE).parts[0] for source in FIRMWARE.glob("*/**/*.py")}
    assert folders == {"core", "drivers", "tools", *BOARDS}


def test_a_forbidden_import_would_be_noticed():
    found = strangers([FIRMWARE / "grube" / "main.py"], ["core", "grube"], HARDWARE)
    assert {"dsd2010/grube/main.py: machine", "dsd2010/grube/main.py: dsd2010.drivers.loop"} <= set(found)
