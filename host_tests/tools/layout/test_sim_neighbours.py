"""DTC, OM32 and SFR in the real `dsd sim`, and `dsd sfr` on its link."""

from pathlib import Path

import pytest
import serial

from dsd2010.tools.cli import main
from host_tests.tools.layout.running import TIMEOUT_S, Pc, refusal, wait_for

SAMPLE = Path(__file__).parents[1] / "neighbours" / "sfr" / "format_1.toml"
OPEN = bytes((193, 1, 0, 64))


@pytest.fixture
def sfr(tmp_path, capsys):
    """sfr("status 1") gives what `dsd sfr` prints, whether it ends well or not."""

    def run(words, *more, port=tmp_path / "sfr", status=0):
        assert main(["sfr", *words.split(), *map(str, more), "--port", str(port)]) == status
        return "".join(capsys.readouterr())

    return run


def test_dtc_answers_the_opening_exchange_and_is_kept_until_dsd_is_asked_for(start, tmp_path):
    arguments = ("--headless", "--speed", 5, "--state", tmp_path / "state", "--serial-link", tmp_path / "pit")
    for protocol in (("--protocol", "dtc"), ()):
        sim = start(*arguments, *protocol)
        with serial.Serial(str(tmp_path / "pit"), 19200, timeout=TIMEOUT_S) as port:
            port.write(OPEN)
            assert port.read(11) == OPEN + bytes((193, 10, 3, 0, 1, 0, 73))
            port.write(bytes((193, 26, 2, 1, 0, 88)))
            assert port.read(4) == bytes((193, 26, 0, 91))
        assert sim.end() == 0
    with Pc(start(*arguments, "--protocol", "dsd").port()) as pc:
        assert pc.cycle()["L"] == (1, 1)


def test_the_demo_and_the_lines_work_with_all_three_neighbours(start):
    sim = start("--demo", "--protocol", "dtc", "--relays", "follow", "--signals", 2, "--interlock", 3)
    wait_for(lambda: "7, IDLE, signal white, light on, motor off, relay 7, green 7, SFR: the" in sim.output())
    assert "3, target 7, MOVE, signal red, light on, motor right, relay none, green none, SFR: holding" in (
        sim.output()
    )


def test_the_reason_for_a_bridge_that_stays_put_is_shown(start, tmp_path, sfr):
    sim = start("--speed", 5, "--interlock", 2, "--sfr-link", tmp_path / "sfr")
    sfr("couple 2 1")
    wait_for(lambda: "coupled to 1" in sfr("status 2"))
    assert "not allowed. Throttle 2 is coupled to 1." in sfr("drive 2 --speed 9", status=1)
    with Pc(sim.port()) as pc:
        pc.send(bytes.fromhex("C4 02 00 C1 40 40"))
    wait_for(lambda: "is coupled to another; the bridge did not follow" in sim.output())
    assert "the throttle is coupled to another" in sfr("interlock", port=sim.port())
    assert "motor right" not in sim.output()


def test_dsd_sfr_drives_stops_restores_and_backs_up(start, tmp_path, sfr):
    start("--headless", "--speed", 3, "--sfr-link", tmp_path / "sfr")
    assert sfr("restore", SAMPLE) == "Restored 1 vehicle, 1 track, 1 throttle; 3 differed.\n"
    sfr("select 16 1 --direction left")
    wait_for(lambda: "Vehicle     1 Köf 5€, up to 12.0 V" in (text := sfr("status 16")) and "driving" in text)
    told = sfr("drive 16 --speed 80 --acceleration 0 --braking 99")
    assert told == "Throttle 16: speed 80, acceleration 0, braking 90 (the controller corrected 99).\n"
    wait_for(lambda: "actual 80" in sfr("status 16"))
    assert " ".join(sfr("status").split()).endswith("16 Bühne 1 Köf 5€ left 80 80 255 driving")
    sfr("stop")
    wait_for(lambda: "actual 0" in sfr("status 16"))
    sfr("resume")
    assert "Fault       none" in sfr("status 16")
    assert "Saved 16 throttles" in sfr("backup --only throttle", tmp_path / "saved.toml")
    assert (tmp_path / "saved.toml").read_text("utf-8").endswith('[throttle.16]\nname = "Bühne"\n')


def test_a_bad_file_is_refused_before_the_port_is_opened(tmp_path, sfr):
    (tmp_path / "bad.toml").write_text(SAMPLE.read_text("utf-8").replace("Bühne", "Drehscheibe"), "utf-8")
    assert "line 23: The name 'Drehscheibe'" in sfr("restore", tmp_path / "bad.toml", status=1)


def test_flags_that_cannot_work_are_refused(tmp_path):
    assert "must be 1 to 16, or off" in refusal("--interlock", 17)
    assert "--track-link and --sfr-link are both" in refusal("--track-link", tmp_path, "--sfr-link", tmp_path)
