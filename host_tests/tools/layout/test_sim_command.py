import signal
import subprocess
import sys

import pytest

from dsd2010.tools.cli import main
from host_tests.tools.layout.running import COMMAND, TIMEOUT_S, Pc, wait_for


@pytest.mark.parametrize("speed", ["0", "-1", "nan", "inf", "1e999", "fast", "1,5"])
def test_a_speed_that_is_no_positive_number_is_refused(speed, capsys):
    with pytest.raises(SystemExit):
        main(["sim", "--speed", speed])
    assert f"above 0, such as 10 or 0.5, not '{speed}'" in capsys.readouterr().err


def test_a_fresh_table_stands_at_1_with_no_flag_and_no_error(start):
    with Pc(start("--headless").port()) as pc:
        cycle = pc.cycle()
    assert (cycle["L"], cycle["F"], cycle["E"]) == ((1, 1), (0, 0), (0, 0))


def test_dip_switches_add_up(start):
    with Pc(start("--dip", 2, "--dip", 3).port()) as pc:
        assert pc.cycle()["F"][0] == 0x18


def test_the_demo_moves_once_and_the_plain_lines_tell_of_it(start):
    sim = start("--demo")
    wait_for(lambda: "position 7, target 7, IDLE, signal white, light on, motor off" in sim.output())
    assert "position 3, target 7, MOVE, signal red, light on, motor right" in sim.output()
    with Pc(sim.port()) as pc:
        assert {pc.cycle()["L"] for _ in range(40)} == {(7, 7)}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_signal_ends_it_cleanly(start, tmp_path, number):
    links = [tmp_path / "serial", tmp_path / "track"]
    sim = start("--headless", "--demo", "--serial-link", links[0], "--track-link", links[1])
    assert all(link.is_char_device() for link in links)
    assert sim.end(number) == 0
    assert sim.warnings() == ""
    assert not any(link.is_symlink() for link in links)


def test_it_ends_quietly_when_the_reader_of_its_lines_leaves():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "--demo", "--speed", "5"], **pipes) as process:
        try:
            process.stdout.close()
            assert process.wait(TIMEOUT_S) == 0
            assert process.stderr.read() == b""
        finally:
            process.kill()


def test_without_pseudo_terminals_it_says_so():
    script = (
        "import sys; sys.modules.update(termios=None, fcntl=None);"
        "import argparse; from dsd2010.tools.commands import sim;"
        "parser = argparse.ArgumentParser(); sim.add_arguments(parser); sim.run(parser.parse_args([]))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=TIMEOUT_S)
    assert "UserError: The virtual turntable needs pseudo-terminals" in done.stderr
