import importlib
import re
import struct
from binascii import crc32
from pathlib import Path

import pytest

from dsd2010.buehne import pins
from dsd2010.buehne.position.position import NOTE_COUNT, Position
from dsd2010.core import bridge_cells
from dsd2010.core.counters import Counters
from dsd2010.core.store import Store
from dsd2010.grube import pins as pit_pins
from dsd2010.tools.cli import main
from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.build import BOARDS
from dsd2010.tools.selftest.dialogue import Dialogue, Quit
from dsd2010.tools.selftest.guide import WALKS, choose, guide
from dsd2010.tools.sim.ports import MemoryFiles
from host_tests.tools.fake_pico import FakePico


class NotedLink:
    """Notes each call, and has the bridge's files."""

    def __init__(self):
        self.files = MemoryFiles()
        self.calls = []
        self.currents = ["16384"]
        self.was_known_at_run = []

    def store(self):
        return Store(self.files, bridge_cells.TABLE, Counters(), NOTE_COUNT)

    def call(self, function, *arguments):
        self.calls.append((function, *arguments))
        if function.startswith("files."):
            return getattr(self.files, function.removeprefix("files."))(*arguments)
        return True

    def printed_by(self, function, *arguments):
        self.call(function, *arguments)
        self.was_known_at_run.append(Position(self.store()).is_known(48))
        return self.currents

    def make(self, *_):
        pass

    keep_alive = break_off = make

    def of(self, *functions):
        return [call[:2] for call in self.calls if call[0] in functions]


@pytest.fixture
def link():
    return NotedLink()


def run_step(link, board, name, *lines):
    guide(WALKS[board], choose(WALKS[board], [name]), link, Dialogue(lines))


@pytest.mark.parametrize("board", BOARDS)
def test_every_pin_has_a_step(board):
    names = vars(importlib.import_module(f"dsd2010.{board}.pins"))
    tested = {pin for step in WALKS[board].steps for pin in step.pins}
    assert tested == {number for name, number in names.items() if name.isupper()}


@pytest.mark.parametrize("board", BOARDS)
def test_the_manual_has_a_row_for_every_step(board):
    page = (Path(__file__).parents[3] / "docs" / "selftest.md").read_text("utf-8")
    section = page.partition(f"(`{board}`)")[2].partition("\n#")[0]
    rows = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    assert re.findall("`(.*?)`", " ".join(rows)) == [step.name for step in WALKS[board].steps]


@pytest.mark.parametrize("board", BOARDS)
def test_no_build_holds_code_of_the_self_test_or_the_station(board, built):
    assert [path for path in built(board) if "selftest" in path or "station" in path] == []


@pytest.mark.parametrize("lines", [(), ("\n", "\n"), ("n\n", "yesterday\n")])
def test_without_a_yes_the_motor_stays_off_and_the_position_known(link, lines):
    run_step(link, "buehne", "motor", *lines)
    assert link.of("motor.run", "files.write") == []


def test_the_position_is_forgotten_before_the_motor_runs_and_the_settings_are_used_and_kept(link):
    store = link.store()
    store.write(bridge_cells.V2L, 33)
    store.write(bridge_cells.PB1, bridge_cells.INV_DIR)
    store.save()
    run_step(link, "buehne", "motor", "y\n", "YES\r\n")
    relay, run = "motor.switch_relay", "motor.run"
    assert link.of(relay, run) == [(relay, 1), (run, 50), (relay, 0), (run, 33), (relay, 0)]
    assert link.was_known_at_run == [False, False]
    assert link.store().cells[:256] == store.cells[:256]


def test_the_motor_stays_off_if_the_position_cannot_be_forgotten(link):
    record = struct.pack("<4sHI", b"DSDS", 99, 1)
    link.files.write("buehne.1", record + struct.pack("<I", crc32(record)))
    with pytest.raises(UserError, match="newer release"):
        run_step(link, "buehne", "motor", "y\n")
    assert link.of("motor.run") == []


@pytest.mark.parametrize(("current", "verdict", "runs"), [("65535", "shorted", 1), ("100", "No current", 2)])
def test_a_shorted_or_open_motor_is_named(link, capsys, current, verdict, runs):
    link.currents = [current]
    run_step(link, "buehne", "motor", "y\n", "y\n")
    assert verdict in capsys.readouterr().out
    assert len(link.of("motor.run")) == runs


def test_the_polarity_relay_is_explained_and_without_a_yes_left_alone(link, capsys):
    run_step(link, "grube", "relay")
    assert re.search(r"locomotive.*Switch it\?", capsys.readouterr().out, re.DOTALL)
    assert not any(pit_pins.POLARITY_RELAY in numbers for _, numbers in link.of("drive"))


def test_quitting_in_mid_step_switches_the_output_off(link):
    with pytest.raises(Quit):
        run_step(link, "buehne", "house", "q\n")
    levels = [call[2] for call in link.calls if call[0] == "drive" and pins.HOUSE_LIGHT in call[1]]
    assert levels == [0, 1, 0]


def test_an_unknown_step_is_refused_with_the_choice():
    with pytest.raises(UserError, match=r"no step 'motor'.* red, yellow"):
        choose(WALKS["grube"], ["motor"])


@pytest.fixture
def selftest(monkeypatch, capsys, built):
    monkeypatch.setattr("dsd2010.tools.commands.selftest.typed_lines", list)
    monkeypatch.setattr("dsd2010.tools.commands.selftest.build_board", built)

    def refusal(port):
        assert main(["selftest", "grube", "--port", str(port)]) == 1
        return capsys.readouterr().err

    return refusal


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("dsd2010/buehne/pins.mpy", "holds the firmware of buehne"),
        ("dsd2010/grube/pins.mpy", "another release"),
        ("notes.txt", "no firmware"),
    ],
)
def test_a_pico_without_this_boards_firmware_is_refused_and_restarted(selftest, tmp_path, path, message):
    pico = FakePico(tmp_path)
    pico.store({path: b""})
    complaint = selftest(pico.port)
    pico.unplug()
    assert message in complaint
    assert pico.has_restarted


def test_a_missing_port_gets_the_message_that_flashing_gives(selftest, tmp_path):
    assert "does not exist" in selftest(tmp_path / "none")
