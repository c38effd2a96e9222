"""`dsd flash` with the real mpremote, against a stand-in for the board."""

import errno
import itertools
import os

import pytest
import serial

from dsd2010.core import store
from dsd2010.tools import cli
from dsd2010.tools.commands import flash as command
from dsd2010.tools.flash import bootsel, port
from dsd2010.tools.flash.pico import Pico
from host_tests.tools.fake_pico import FakePico

NEW = {
    "main.py": b"new main",
    "dsd2010/__init__.mpy": b"",
    "dsd2010/core/store.mpy": b"same store",
    "dsd2010/grube/board.mpy": bytes(range(256)) * 9,
    "dsd2010/grube/pins.mpy": b"new pins",
}
OLD = {
    "main.py": b"old main",
    "dsd2010/__init__.mpy": b"old version",
    "dsd2010/core/store.mpy": b"same store",
    "dsd2010/core/store.py": b"shadows the .mpy",
    "dsd2010/buehne/board.mpy": b"the other board",
}
KEPT = {f"{store.FOLDER}/grube.1": b"cells", "boot.py": b"mine", "lib/dsd2010/mine.py": b"mine too"}


@pytest.fixture
def plug_in(tmp_path):
    picos = []

    def plug_in(folder="flash"):
        (tmp_path / folder).mkdir(exist_ok=True)
        picos.append(FakePico(tmp_path / folder))
        return picos[-1]

    yield plug_in
    for pico in picos:
        pico.unplug()


@pytest.fixture
def pico(plug_in):
    return plug_in()


@pytest.fixture
def flash(monkeypatch, capsys):
    """flash(port) gives the exit status and all that was printed."""
    monkeypatch.setattr(command, "build_board", lambda _board: NEW)
    monkeypatch.setattr(bootsel, "is_any_in_bootsel", lambda: False)

    def flash(port_name):
        status = cli.main(["flash", "grube", "--port", str(port_name)])
        return status, "".join(capsys.readouterr())

    return flash


def assert_fails(result, *phrases):
    status, output = result
    assert status == 1
    for phrase in phrases:
        assert phrase in output


def failing_with(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


def test_an_empty_board_gets_the_build_and_restarts(flash, pico):
    status, output = flash(pico.port)
    assert status == 0
    assert pico.files() == NEW
    assert pico.has_restarted
    assert "Raspberry Pi Pico with RP2040, MicroPython 1.25.0" in output
    assert "wrote dsd2010/grube/board.mpy" in output


def test_stale_modules_go_and_settings_and_own_files_stay(flash, pico):
    pico.store(OLD | KEPT)
    _, output = flash(pico.port)
    assert pico.files() == NEW | KEPT
    assert not (pico.folder / "dsd2010/buehne").exists()
    assert "4 written, 1 unchanged; 2 stale removed" in output


@pytest.mark.parametrize(("board", "name"), [("grube", "neighbours"), ("buehne", "position")])
def test_a_module_of_the_release_does_not_stay_beside_the_package_of_its_name(
    flash, pico, built, monkeypatch, board, name
):
    monkeypatch.setattr(command, "build_board", lambda _board: built(board))
    flat = ("__init__", f"{board}/__init__", f"{board}/pins", f"{board}/{name}", "core/linked_dtc_port")
    pico.store({f"dsd2010/{each}.mpy": b"released" for each in flat} | {"main.py": b"released"} | KEPT)
    flash(pico.port)
    assert f"dsd2010/{board}/{name}/__init__.mpy" in built(board)
    assert pico.files() == built(board) | KEPT


def test_a_board_that_holds_the_build_is_only_restarted(flash, pico):
    pico.store(NEW)
    pico.on_write = failing_with(errno.EIO)
    status, output = flash(pico.port)
    assert (status, pico.has_restarted) == (0, True)
    assert "0 written, 5 unchanged" in output


@pytest.mark.parametrize("path", ["dsd2010", "dsd2010/grube", "dsd2010/grube/pins.mpy/x", "main.py/x"])
def test_a_file_in_place_of_a_folder_or_the_reverse_is_replaced(flash, pico, path):
    pico.store({path: b"in the way"})
    flash(pico.port)
    assert pico.files() == NEW


def test_a_cable_pulled_at_any_point_leaves_no_mix_and_the_next_flash_mends_it(flash, plug_in):
    startable = []
    for commands in itertools.count(1):
        pico = plug_in(f"flash{commands}")
        pico.store(OLD | KEPT)
        pico.commands_until_unplugged = commands
        status, output = flash(pico.port)
        if status == 0:
            break
        assert "broke off. Check the cable" in output
        startable.append("main.py" in pico.files())
        assert not startable[-1] or pico.files() in (OLD | KEPT, NEW | KEPT)
        assert flash(plug_in(f"flash{commands}").port)[0] == 0
        assert pico.files() == NEW | KEPT
    assert [state for state, _ in itertools.groupby(startable)] == [True, False, True]


def test_ctrl_c_says_that_the_firmware_is_unfinished(flash, pico, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    pico.store(OLD)
    monkeypatch.setattr(Pico, "write", interrupt)
    status, output = flash(pico.port)
    assert status == 130
    assert "does not start until a flash has finished" in output
    assert "main.py" not in pico.files()


def test_a_file_that_arrives_damaged_is_never_started(flash, pico):
    pico.on_write = lambda data: data.replace(b"pins", b"pigs")
    assert_fails(flash(pico.port), "dsd2010/grube/pins.mpy on the board differs", "Flash again")
    assert "main.py" not in pico.files()


def test_a_full_filesystem_is_named(flash, pico):
    pico.store(OLD | KEPT)
    pico.on_write = failing_with(errno.ENOSPC)
    assert_fails(flash(pico.port), "filesystem is full", "Remove files", "does not start until")
    assert "main.py" not in pico.files()
    assert pico.files().items() >= KEPT.items()


def test_any_other_error_on_the_board_is_passed_on(flash, pico):
    pico.on_write = failing_with(errno.EIO)
    assert_fails(flash(pico.port), "The board reports OSError: 5", "try again")


@pytest.mark.parametrize(
    ("name", "version", "machine", "phrases"),
    [
        ("micropython", (1, 22, 2), "Pico with RP2040", ["1.22.2 is too old", "1.25 or newer", ".uf2"]),
        ("micropython", (1, 24, 1), "Pico with RP2040", ["1.24.1 is too old", "1.25 or newer", "timers"]),
        ("micropython", (1, 25, 0), "Pico2 with RP2350", ["Pico2 with RP2350", "needs an RP2040"]),
        ("circuitpython", (9, 2, 0), "Pico with rp2040", ["runs circuitpython", ".uf2"]),
    ],
)
def test_an_unfit_board_is_left_as_it_was(flash, pico, name, version, machine, phrases):
    pico.store(OLD)
    pico.implementation.name, pico.implementation.version, pico.machine = name, version, machine
    assert_fails(flash(pico.port), *phrases)
    assert pico.files() == OLD
    assert pico.has_restarted


def test_micropython_1_25_is_new_enough(flash, pico):
    pico.implementation.version = (1, 25, 0, "")
    assert flash(pico.port)[0] == 0


def test_a_port_that_does_not_answer(flash, pico, monkeypatch):
    monkeypatch.setattr(port, "TIMEOUT_S", 0.2)
    pico.is_silent = True
    result = flash(pico.port)
    assert_fails(result, "does not answer as MicroPython", "BOOTSEL")
    assert "b''" not in result[1]


def test_a_board_that_prints_in_between(flash, pico):
    pico.chatter = "21 degrees\r\n"
    assert_fails(flash(pico.port), "makes no sense", "21 degrees", "boot.py")


def test_a_busy_port(flash, pico):
    with serial.Serial(pico.port, exclusive=True):
        assert_fails(flash(pico.port), "is busy", "Close the program")


def test_a_port_without_permission(flash, pico, monkeypatch):
    # File modes would not stop root.
    monkeypatch.setattr(serial.Serial, "open", failing_with(errno.EACCES))
    assert_fails(flash(pico.port), "no permission", "dialout")


def test_a_port_that_does_not_exist(flash, tmp_path):
    assert_fails(flash(tmp_path / "ttyACM9"), "ttyACM9 does not exist", "Plug the Pico in")


def test_a_port_that_is_gone_because_of_bootsel(flash, tmp_path, monkeypatch):
    monkeypatch.setattr(bootsel, "is_any_in_bootsel", lambda: True)
    assert_fails(flash(tmp_path / "ttyACM9"), "does not exist", "is in BOOTSEL mode")


def test_a_file_is_no_port(flash, tmp_path):
    (tmp_path / "file").touch()
    assert_fails(flash(tmp_path / "file"), "does not open as a serial port", "Check the name")


@pytest.mark.parametrize(
    ("cause", "phrase"),
    [
        (PermissionError(13, "Access is denied."), "is busy"),
        (FileNotFoundError(2, "The system cannot find the file specified."), "does not exist"),
    ],
)
def test_windows_gives_the_cause_as_text(cause, phrase):
    error = serial.SerialException(f"could not open port 'COM3': {cause!r}")
    assert phrase in port.explain("COM3", error, "win32")


@pytest.mark.parametrize(("board", "cause"), [([], "No board given"), (["pit"], "no board called 'pit'")])
def test_a_missing_or_unknown_board_lists_the_boards(capsys, board, cause):
    status = cli.main(["flash", *board])
    assert_fails((status, capsys.readouterr().err), cause, "buehne", "grube")
