import os
import select
import signal
import subprocess
import sys
from unittest import mock

import pytest

from dsd2010.tools.cli import main
from dsd2010.tools.neighbours.mebtron.cables import open_cable
from dsd2010.tools.neighbours.mebtron.server import exchange
from dsd2010.tools.neighbours.mebtron.virtual import VirtualInterface
from dsd2010.tools.terminal.pseudo_terminal import PseudoTerminal
from host_tests.support.mebtron import STARTED, STOPPED
from host_tests.tools.layout.running import TIMEOUT_S, wait_for

COMMAND = [sys.executable, "-m", "dsd2010.tools", "mebtron"]


def test_a_piped_script_runs_on_the_virtual_board(monkeypatch, capsys):
    script = ["G1:2:3\n", "G2:4:4\n", "N1:5:30\n", "N3:5:1\n"]
    monkeypatch.setattr("dsd2010.tools.commands.mebtron.typed_lines", lambda: script)
    assert main(["mebtron", "--virtual", "--one-way", "2-3", "--two-way", "4-4"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line for line in lines if not line.startswith(" ")] == [*STARTED, "Reset verarbeiten", STOPPED]
    assert "  [card 4: two-way throttle, step 15, voltage 0, forward]" in lines
    assert "  [card 5: turnouts and signals 00000001]" in lines


def test_the_terminal_talks_to_the_served_board_which_ends_tidily(tmp_path):
    link = tmp_path / "port"
    with subprocess.Popen(
        [*COMMAND, "--serve", "--serial-link", link], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            server.stdin.write("short on\ncards\n")
            server.stdin.close()
            assert server.stdout.readline() == f"Serial port: {wait_for(link.exists) and os.readlink(link)}\n"
            assert "in reset" in server.stdout.readline()
            done = subprocess.run(
                [*COMMAND, "--port", link], input="T6\n", capture_output=True, text=True, timeout=TIMEOUT_S
            )
        finally:
            server.terminate()
    assert (done.stdout, done.stderr, done.returncode) == ("Eingabe-Test Status:0101\n", "", 0)
    assert (server.returncode, link.is_symlink()) == (0, False)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells when a pseudo-terminal is closed")
def test_closing_the_pseudo_terminal_drops_dtr():
    interface = VirtualInterface()

    def step():
        exchange(interface, terminal)
        interface.run_ms(5)
        return True

    with PseudoTerminal() as terminal:
        client = os.open(terminal.name, os.O_RDWR | os.O_NOCTTY)
        os.write(client, b"T5:1\r")
        wait_for(lambda: step() and select.select([client], [], [], 0)[0])
        assert not interface.cards.is_in_reset
        os.close(client)
        wait_for(lambda: step() and interface.cards.is_in_reset)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_kill_or_a_closed_window_stops_the_trains_with_no_watchdog_and_no_dtr(monkeypatch, name):
    interface = VirtualInterface()
    number = getattr(signal, name)
    lines = iter(["G1:0:49", "G2:50:149", "N7", "N1:1:9", "wait .1"])

    def take():
        if line := next(lines, None):
            return line
        assert interface.cards.throttles[0].value
        return signal.raise_signal(number)

    monkeypatch.setattr("dsd2010.tools.commands.mebtron.Keyboard", lambda _lines: mock.Mock(take=take))
    monkeypatch.setattr("dsd2010.tools.commands.mebtron.VirtualInterface", lambda _cards: interface)
    before = signal.signal(number, lambda *_: pytest.fail("the terminal has no handler"))
    try:
        assert main(["mebtron", "--virtual"]) == 130
    finally:
        signal.signal(number, before)
    interface.run_ms(10)
    assert interface.cards.is_in_reset


def test_dtr_is_dropped_before_the_port_is_closed():
    port = mock.MagicMock(dtr=True)
    levels_at_close = []
    port.__exit__ = lambda *_: levels_at_close.append(port.dtr)
    with mock.patch("serial.Serial", return_value=port), open_cable("any"):
        assert port.dtr
    assert levels_at_close == [False]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--port", "no-such-port"], "Cannot open no-such-port"),
        (["--port", "x", "--one-way", "0-3"], "G1 and G2"),
        (["--virtual", "--serial-link", "x"], "needs --serve"),
        (["--virtual", "--one-way", "3-3"], "two or more"),
        (["--virtual", "--one-way", "0-50"], "below 50"),
        (["--virtual", "--two-way", "49-60"], "above the one-way"),
    ],
)
def test_bad_arguments_are_explained(capsys, arguments, message):
    assert main(["mebtron", *arguments]) == 1
    assert message in capsys.readouterr().err
