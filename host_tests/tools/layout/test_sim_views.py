import os
import select
import signal
import subprocess

import pytest

from dsd2010.tools.layout.views.drawing import draw_turntable
from dsd2010.tools.layout.views.readings import take_readings
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.table import VirtualTable
from dsd2010.tools.terminal.line_printer import LinePrinter
from host_tests.tools.layout.running import COMMAND, TIMEOUT_S, wait_for


class Screen:
    def __init__(self, folder):
        self.terminal, slave = os.openpty()
        self.shown = b""
        self.process = subprocess.Popen(
            [*COMMAND, "--demo", "--speed", "40", "--track-link", "[red]rail"],
            stdin=slave,
            stdout=slave,
            stderr=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, "TERM": "xterm", "COLUMNS": "80", "LINES": "24", "TTY_INTERACTIVE": "1"},
        )
        os.close(slave)

    def shows(self, text):
        """Reads on until `text` comes, after what has been found before."""

        def has_come():
            if text not in self.shown and select.select([self.terminal], [], [], 0)[0]:
                self.shown += os.read(self.terminal, 65536)
            return text in self.shown

        found = wait_for(has_come)
        self.shown = self.shown.partition(text)[2]
        return found


@pytest.fixture
def screen(tmp_path):
    screen = Screen(tmp_path)
    with screen.process:
        yield screen
        screen.process.kill()


def test_the_live_view_follows_the_move_and_takes_no_text_for_markup(screen, tmp_path):
    assert screen.shows(b"7 of 48")
    assert screen.shows(b"IDLE")
    assert screen.shows(b"[red]rail")
    (tmp_path / "[red]rail").write_text("[/bold]\n")
    assert screen.shows(b"'[/bold]' is not hex")
    screen.process.send_signal(signal.SIGINT)
    assert screen.shows(b"\x1b[?25h")  # the cursor is back
    assert screen.process.wait(TIMEOUT_S) == 0
    os.close(screen.terminal)


def test_a_terminal_that_closes_ends_it_cleanly(screen, tmp_path):
    assert screen.shows(b"of 48")
    os.close(screen.terminal)
    assert screen.process.wait(TIMEOUT_S) == 0
    assert screen.process.stderr.read() == b""
    assert not (tmp_path / "[red]rail").is_symlink()


@pytest.mark.parametrize(("angle", "place"), [(0, (4, 21)), (90, (10, 32)), (180, (16, 21)), (-90, (10, 9))])
def test_the_house_goes_round_clockwise_from_the_top(angle, place):
    picture = draw_turntable(Turntable(angle=angle), 1, 21, is_ascii=True).plain
    assert picture.isascii()
    assert divmod(picture.index("H"), 43) == place


def test_errors_are_given_in_words():
    table = VirtualTable()
    table.is_wire_cut = True
    table.run_until(table.status.errors, 10)
    assert take_readings(table).errors == ("E1: the bridge does not answer",)


def test_a_full_pipe_costs_lines_and_says_so():
    reading, writing = os.pipe()
    with open(reading, "rb", buffering=0) as reader, open(writing, "w") as writer:
        printer = LinePrinter(writer)
        for _ in range(5000):
            printer.print("x" * 100)
        while select.select([reader], [], [], 0)[0]:
            reader.read(65536)
        printer.print("next")
        assert reader.read(100).endswith(b"lines were dropped while nobody read)\nnext\n")
