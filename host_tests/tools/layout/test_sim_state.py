import json
import shutil
import signal

import pytest

from dsd2010.tools.errors import UserError
from dsd2010.tools.layout.state_folder import StateFolder
from dsd2010.tools.sim.model.turntable import Turntable
from host_tests.tools.layout.running import F_ERR_RESET, TIMEOUT_S, Pc, go_to, refusal, wait_for

STEP = 7.5


@pytest.fixture
def state(tmp_path):
    return tmp_path / "state"


def stored_angle(state):
    return json.loads((state / "turntable.json").read_text())["angle"]


def test_position_and_angle_survive_a_kill_and_the_demo_moves_on_from_there(start, state):
    sim = start("--state", state, "--demo")
    with Pc(sim.port()) as pc:
        pc.at_rest_on(7)
    sim.end(signal.SIGKILL)
    assert stored_angle(state) == pytest.approx(6 * STEP, abs=0.3)
    sim = start("--state", state, "--demo")
    with Pc(sim.port()) as pc:
        assert pc.at_rest_on(13)["E"][1] == 0
    assert stored_angle(state) == pytest.approx(12 * STEP, abs=0.3)
    assert sim.warnings() == ""


def test_after_a_kill_in_mid_move_the_bridge_is_lost_until_the_demo_sets_it(start, state):
    sim = start("--state", state)
    with Pc(sim.port()) as pc:
        pc.send(go_to(48))
        pc.until(lambda cycle: cycle["L"][1] >= 3)
        sim.end(signal.SIGKILL)
    assert STEP < stored_angle(state) < 47 * STEP
    sim = start("--state", state)
    with Pc(sim.port()) as pc:
        assert pc.cycle()["E"][1] == F_ERR_RESET
    sim.end()
    target = (round(stored_angle(state) / STEP) + 6) % 48 + 1
    sim = start("--state", state, "--demo")
    with Pc(sim.port()) as pc:
        assert pc.at_rest_on(target)["E"][1] == 0
    assert "did not know its position" in sim.warnings()


def test_a_setting_that_has_not_settled_is_saved_at_a_clean_end(start, state):
    sim = start("--state", state, "--speed", 1)
    with Pc(sim.port()) as pc:
        pc.cycle()  # a reply ahead of the first sync would be missed
        pc.send(bytes.fromhex("E0 38 0D F0 38 00"))
        pc.until(lambda cycle: "G" in cycle)
    sim.end()
    with Pc(start("--state", state).port()) as pc:
        pc.cycle()  # a reply ahead of the first sync would be missed
        pc.send(bytes.fromhex("F0 38 00"))
        assert pc.until(lambda cycle: "G" in cycle)["G"] == (0x38, 0x0D)


def test_dip_1_fits_24_marks_and_the_bridge_keeps_its_number(start, state):
    sim = start("--state", state)
    with Pc(sim.port()) as pc:
        pc.send(go_to(2))
        pc.at_rest_on(2)
    sim.end()
    with Pc(start("--state", state, "--dip", 1).port()) as pc:
        pc.send(go_to(3))
        pc.at_rest_on(3)
    assert stored_angle(state) == pytest.approx(30, abs=0.3)


def test_a_second_sim_on_the_folder_is_refused(start, state):
    start("--state", state)
    assert "in use by another dsd sim" in refusal("--state", state)


def test_a_folder_that_vanishes_ends_the_run_with_a_message(start, state):
    sim = start("--state", state)
    wait_for((state / "turntable.json").exists)
    shutil.rmtree(state)
    with Pc(sim.port()) as pc:
        pc.send(go_to(2))
    assert sim.process.wait(TIMEOUT_S) == 1
    assert sim.warnings().startswith(f"dsd sim: Cannot keep the state in {state}")


def test_a_file_is_no_folder(state):
    state.write_text("mine")
    assert "Not a directory" in refusal("--state", state)


def test_flash_is_written_only_after_the_angle(state):
    turntable = Turntable()
    folder = StateFolder(state, turntable).__enter__()
    turntable.angle = -15.0
    folder.write("buehne.1", b"first")
    assert stored_angle(state) == 345
    turntable.angle = 30.0
    (state / "turntable.json.new").mkdir()
    with pytest.raises(IsADirectoryError):
        folder.write("buehne.1", b"second")
    assert folder.read("buehne.1") == b"first"
    with pytest.raises(UserError, match="Cannot keep the state"):
        folder.__exit__(None)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (b"", "not JSON"),
        (b'{"format": 1, "ang', "not JSON"),
        (b"\xff\x00\x80", "not JSON"),
        (b"[]", "not a JSON object"),
        (b'{"angle": 0, "positions": 48}', '"format"'),
        (b'{"format": 2}', "newer"),
        (b'{"format": 1, "angle": NaN, "positions": 48}', '"angle"'),
        (b'{"format": 1, "angle": "7,5", "positions": 48}', '"angle"'),
        (b'{"format": 1, "angle": 0, "positions": 0}', '"positions"'),
    ],
)
def test_a_damaged_or_newer_angle_file_is_named_and_kept(state, contents, cause):
    state.mkdir()
    (state / "turntable.json").write_bytes(contents)
    with pytest.raises(UserError, match=f"turntable.json .*{cause}"), StateFolder(state, Turntable()):
        pass
    assert (state / "turntable.json").read_bytes() == contents


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_angle_file_saved_by_an_editor_is_read(state, encoding):
    state.mkdir()
    (state / "turntable.json").write_text('{"positions": 48.0,\r\n "angle": 15, "format": 1}', encoding)
    turntable = Turntable()
    with StateFolder(state, turntable):
        assert turntable.position == 3


def test_the_bridges_flash_without_its_angle_is_refused(state):
    with StateFolder(state, Turntable()) as folder:
        folder.write("buehne.1", b"cells")
    (state / "turntable.json").unlink()
    assert "turntable.json is missing" in refusal("--state", state)
