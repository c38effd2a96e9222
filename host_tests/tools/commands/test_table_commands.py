"""`dsd calibrate`, `dsd cells` and `dsd position` as a user runs them, against `dsd sim`."""

import os
import pty
import re
import subprocess
import sys

import pytest

from host_tests.tools.layout.running import Pc, go_to


def dsd(command, port, *arguments, answers="", status=0):
    words = [sys.executable, "-m", "dsd2010.tools", command, "--port", str(port), *arguments]
    done = subprocess.run(words, input=answers, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr if status else done.stdout


def cells(port, *arguments):
    return {line.split()[0]: int(line.split()[1]) for line in dsd("cells", port, *arguments).splitlines()}


@pytest.fixture
def port(start):
    return start("--headless", "--motor", "sb", "--speed", "15").port()


def test_calibrate_shows_its_findings_and_writes_them_when_the_user_agrees(port):
    output = dsd("calibrate", port, answers="y\ny\n")
    mark, dark = map(float, re.search(r"Sensor: (\S+) V on a mark, (\S+) V between", output).groups())
    assert (mark, dark) == pytest.approx((1.7, 4.5), abs=0.06)
    offered = {name: int(new) for name, new in re.findall(r"^(\w+) +\d+ +(\d+)$", output, re.MULTILINE)}
    assert offered["V2R"] == pytest.approx(21, abs=3)  # 5.5
    assert offered["IR"] == pytest.approx(30, abs=3)
    assert cells(port, "buehne", *offered) == offered
    with Pc(port) as pc:
        assert pc.at_rest_on(1)["E"][1] == 0


def test_calibrate_leaves_every_cell_as_it_was_when_the_user_declines(port):
    before = cells(port, "buehne")
    assert "as they were" in dsd("calibrate", port, answers="y\nn\n")
    assert cells(port, "buehne") == before


def test_calibrate_turns_nothing_without_an_answer(port):
    assert "Nothing was done" in dsd("calibrate", port)


def test_cells_are_named_or_numbered_and_read_back(port):
    assert cells(port, "buehne", "t5=0x10", "0x50=7", "VM") == {"T5": 16, "0x50": 7, "VM": 170}
    assert cells(port, "buehne", "23") == {"T5": 16}
    assert cells(port, "grube", "AP=36") == {"AP": 36}
    assert cells(port, "buehne", "AP") == {"AP": 24}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("V1L=128", "from 1 to 127"),
        ("V1L=fast", "'fast'"),
        ("SPEED", "no cell 'SPEED'"),
        ("0x7E=1", "version"),
    ],
)
def test_one_bad_cell_stops_the_command_before_it_opens_the_port(tmp_path, text, cause):
    assert cause in dsd("cells", tmp_path / "none", "buehne", "T5=1", text, status=1)


def test_position_renames_the_mark_at_which_the_bridge_stands(start):
    port = start("--headless", "--speed", "15").port()  # the motor that suits the default cells
    assert "1 to 48, not 49" in dsd("position", port, "49", status=1)
    dsd("position", port, "48")
    with Pc(port) as pc:
        pc.at_rest_on(48)
        pc.send(go_to(1))
        assert pc.at_rest_on(1)["E"][1] == 0


def test_a_missing_or_silent_port_is_named(tmp_path):
    assert "Cannot open" in dsd("position", tmp_path / "none", "1", status=1)
    near, far = pty.openpty()
    assert "Nothing comes from" in dsd("position", os.ttyname(far), "1", status=1)
    os.close(near)
    os.close(far)


def test_address_shows_the_last_one_heard_and_sets_or_learns_the_base(start, tmp_path):
    rail = tmp_path / "rail"
    port = start("--headless", "--speed", "5", "--track-link", rail).port()
    assert "no accessory command" in dsd("address", port)
    rail.write_text("A2 F9 5B\n")
    assert "133 green, DCC" in dsd("address", port)

    assert "from 1 to 2029" in dsd("address", port, "2030", status=1)
    assert "Motorola does not reach" in dsd("address", port, "1000")
    command = [sys.executable, "-m", "dsd2010.tools", "address", "--port", port, "--learn"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as learning:
        assert "Press a key" in learning.stdout.readline()
        rail.write_text("A2 F8 5A\n")
        assert "133 red" in learning.stdout.read()
    assert cells(port, "grube", "4", "0x14", "0x24") == {"0x04": 0x5B, "0x14": 0xF2, "0x24": 0x89}
