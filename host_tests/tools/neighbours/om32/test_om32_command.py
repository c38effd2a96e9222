import os
import subprocess
import sys
import termios

import pytest

from dsd2010.tools.cli import main
from dsd2010.tools.neighbours.om32 import view
from host_tests.support.om32 import Board, message
from host_tests.tools.layout.running import TIMEOUT_S, wait_for

# Words, and the command and parameter that the text's table gives for them
WITH_GLOW = {
    "signal 1 2": (0x03, 120),
    "alternate 1 0.5": (0x06, 30),
    "off 1": (0x08, 0),
    "off 1 1.05": (0x08, 63),
    "on 1 0.02": (0x09, 1),
    "invert 1": (0x0A, 0),
    "blink 1 0.25": (0x0A, 15),
    "random 1 1": (0x0B, 60),
    "multibit 1 10": (0x0C, 1),
    "multibit 1 110": (0x0D, 3),
    "multibit 1 0010": (0x0E, 4),
    "multibit 1 00001": (0x0F, 16),
    "multibit 1 000001": (0x20, 32),
    "multibit 1 1000001": (0x21, 65),
    **{f"multiblink 1 {count} 0.5": (0x28 + count, 30) for count in range(2, 8)},
}
OTHERS = {
    "level 1 10": (0x05, 10),
    "level 1 3 0.7 --log": (0x04, 35),
    "level 1 15 8": (0x15, 127),
    "level 1 0 5.6 --log": (0x14, 96),
    "level-pulse 1 8 1 --log": (0x28, 56),
    "level-pulse 1 8 8": (0x39, 120),
    "clone 1 7": (0x07, 7),
    "clone 1 0": (0x07, 32),
    "multibit 1 10 --glow --dark-first": (0x1C, 0x21),
    "multibit 1 10000 --glow --at-once": (0x1F, 0x41),
    "multibit 1 100000 --glow --dark-first": (0x32, 1),
    "multibit 1 1000000 --glow --dark-first": (0x33, 1),
    "multibit 1 100000 --glow --at-once": (0x34, 1),
    "multibit 1 1000000 --glow --at-once": (0x35, 1),
}
GLOWING = {f"{words} --glow": (command | 0x10, value) for words, (command, value) in WITH_GLOW.items()}


def om32(words, *more):
    return main(["om32", *words.split(), *map(str, more)])


@pytest.mark.parametrize(("words", "fields"), (WITH_GLOW | GLOWING | OTHERS).items())
def test_every_command_of_the_table_has_a_name(capsys, words, fields):
    assert om32(words, "--module", 9, "--print") == 0
    copies = (message(fields[0], 1, fields[1], module=9, is_repeat=is_repeat) for is_repeat in (False, True))
    assert bytes.fromhex(capsys.readouterr().out) == b"".join(copies)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("on 32", "output must be 0 to 31"),
        ("on 0 --module 16", "module must be 0 to 15"),
        ("on 0 0.001", "0.02 to 1.05 seconds"),
        ("blink 0 1.1", "0.02 to 1.05 seconds"),
        ("signal 0 nan", "0.02 to 2.12 seconds"),
        ("off 0 inf", "not inf"),
        ("level 0 16", "level must be 0 to 15"),
        ("level 0 1 3", "0.5, 0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8"),
        ("clone 0 -1", "source must be 0 to 31"),
        ("multibit 0 1", "2 to 7 digits"),
        ("multibit 0 1_0", "2 to 7 digits"),
        ("multibit 0 10 --at-once", "only with --glow"),
        ("multiblink 0 8 1", "count must be 2 to 7"),
    ],
)
def test_what_an_om32_cannot_do_is_refused_with_what_it_can(capsys, words, complaint):
    assert om32(words, "--print") == 1
    assert complaint in capsys.readouterr().err


@pytest.mark.parametrize("name", ["missing", "file"])
def test_a_port_that_is_none_is_named(capsys, tmp_path, name):
    (tmp_path / "file").write_text("kept")
    assert om32("on 0 --port", tmp_path / name) == 1
    assert f"Cannot send on {tmp_path / name}" in capsys.readouterr().err
    assert (tmp_path / "file").read_text() == "kept"


def test_the_port_is_set_to_odd_parity_each_time():
    master, slave = os.openpty()
    for _ in range(2):
        assert om32("on 0 --once --baud 38400 --port", os.ttyname(slave)) == 0
        assert os.read(master, 99) == bytes.fromhex("03 89 80 80 F4")
        _, _, flags, _, _, speed, _ = termios.tcgetattr(slave)
        assert (flags & termios.PARODD, speed) == (termios.PARODD, termios.B38400)
    os.close(master)
    os.close(slave)


def test_the_virtual_module_shows_what_it_is_sent_and_removes_its_link(tmp_path):
    link, shown = tmp_path / "om32", tmp_path / "out"
    command = [sys.executable, "-m", "dsd2010.tools", "om32", "sim", "--module", "2", "--serial-link", link]
    with shown.open("w") as out, subprocess.Popen(command, stdout=out) as process:
        try:
            wait_for(lambda: "all off" in shown.read_text())
            for words in ("on 3 --module 2", "on 4", "level 31 10 0.5 --module 2"):
                assert om32(words, "--port", link) == 0
            wait_for(lambda: "3: 100%, 31: 62%; 2 obeyed, 2 repeated" in shown.read_text())
        finally:
            process.terminate()
        assert process.wait(TIMEOUT_S) == 0
    assert not link.is_symlink()


def test_the_live_view_has_a_bar_for_each_output():
    from rich.console import Console

    board = Board()
    board.send(0x05, 9, 8)
    console = Console(width=80, record=True)
    console.print(view.as_panel(board, "Module 0"))
    text = console.export_text()
    assert " 9 ####....  50%" in text
    assert text.count("........   0%") == 31
