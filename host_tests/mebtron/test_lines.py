"""The syntax of a line, and lines that break it."""

import random
import re

import pytest

from dsd2010.mebtron import commands
from dsd2010.tools.neighbours.mebtron.virtual import FifoPort
from host_tests.support.mebtron import GARBLED, OVERLONG, STOPPED

PARAMETER = rb"(?: *[:,;] *| +)([0-9]+)"
GRAMMAR = re.compile(
    rb" *(?:(G3|N[4-8]|T[046])|(T[23578])%b|(G[12]|N[123])%b%b) *" % (PARAMETER, PARAMETER, PARAMETER)
)
SEEDS = [
    b"G1:0:49",
    b"G2 50 149",
    b"G3",
    b"N1:5:12",
    b"N2,101,176",
    b"N3; 150; 65535",
    b"N5",
    b"T2:255",
    b"T0",
]


@pytest.mark.parametrize(
    "line",
    [
        *(b"N1:5:12\r", b"N1:5:12\n", b"N1:5:12\r\n", b"\n\r\nN1:5:12\n\r"),
        *(b"N1,5,12\r", b"N1;5;12\r", b"N1 5 12\r", b"  N1 : 5,  012 \r", b"N1:5:12".ljust(32) + b"\r"),
    ],
)
def test_every_separator_and_line_end_is_taken(running, line):
    assert running.send(line) == []
    assert running.outputs() == {2: 6}


@pytest.mark.parametrize(
    "line",
    [
        *(b"N1", b"N1:5", b"N1:5:", b"N1:5:1:", b"N1:5:1:1", b"N1::5:1", b"N15:1", b"N1:5:-1", b"N1:5:1.5"),
        *(b"N1:5:0x1", b"N1:5:65536", b"N1:5:4294967297", b"n1:5:1", b"N", b"N0", b"N9", b"T1", b"G4"),
        *(b"N6:1", b"N6N6", b"N2:101:x", b"N1:5:1\xff", b"N1:5\0:1", b"\0\0", b"\0\1", b"N1\t5\t1"),
    ],
)
def test_a_garbled_line_gets_a_warning_and_changes_nothing(running, line):
    assert running.send(b"N1:5:12\r" + line + b"\rN1:6:2\r") == [GARBLED]
    assert running.outputs() == {2: 0x16}


@pytest.mark.parametrize("line", [b"N6".ljust(33), b"N6".rjust(33), b"x" * 32 + b"N6", b"N6 " * 300])
def test_an_overlong_line_gets_one_warning_and_no_part_of_it_counts(running, line):
    assert running.send(b"N1:5:12\r" + line + b"\rN1:6:2\r") == [OVERLONG]
    assert running.outputs() == {2: 0x16}


def test_a_garbled_line_does_not_take_back_g1(pc):
    assert pc.ask("G1:0:9", "G1:0:", "G2:10:11")[:2] == [GARBLED, "Normal-Betrieb ein!"]


def test_commands_back_to_back_are_all_obeyed(running):
    assert running.send(b"".join(b"N1:%d:2\r" % number for number in range(1, 201))) == []
    assert running.outputs() == {address: 0x11 if address < 50 else 0x01 for address in range(150)}


def spoilt(chance):
    line = bytearray(chance.choice(SEEDS))
    for _ in range(chance.choice((0, 1, 1, 2, 5))):
        at = chance.randrange(len(line) + 1)
        byte = chance.choice((chance.randrange(256), chance.choice(b"GNT0123456789 :,;")))
        line[at : at + chance.randrange(2)] = bytes([byte]) * chance.choice((0, 1, 1, 1, 2, 25))
    return bytes(line).replace(b"\r", b"").replace(b"\n", b"")


def meaning(line):
    """By the manual's grammar; None for a blank line."""
    if len(line) > 32:
        return (commands.OVERLONG,)
    if not line.strip(b" "):
        return None
    if found := GRAMMAR.fullmatch(line):
        name, *numbers = filter(None, found.groups())
        if all(int(number) <= 65535 for number in numbers):
            return (int.from_bytes(name), *map(int, numbers))
    return (commands.GARBLED,)


@pytest.mark.parametrize("seed", range(4))
def test_spoilt_lines_in_any_portions_are_read_as_the_grammar_says(seed):
    chance = random.Random(seed)
    lines = [spoilt(chance) for _ in range(3000)]
    stream = b"".join(line + chance.choice((b"\r", b"\n", b"\r\n")) for line in lines)
    port = FifoPort(None)
    reader = commands.CommandReader(port)
    found = []
    at = 0
    while at < len(stream):
        port.received.extend(stream[at : (at := at + chance.randint(1, 32))])
        reader.fetch()
        while command := reader.take():
            found.append((command, *reader.parameters))
    expected = list(filter(None, map(meaning, lines)))
    assert [got[: len(wanted)] for got, wanted in zip(found, expected, strict=True)] == expected
    assert {len(each) for each in expected} == {1, 2, 3}


def test_a_stream_of_bad_lines_changes_no_card_and_ends_in_a_reset_on_time(running):
    chance = random.Random(9)
    refusals = ((commands.GARBLED,), (commands.OVERLONG,))
    bad = (line for line in iter(lambda: spoilt(chance), None) if meaning(line) in refusals)
    running.interface.line.send(b"N1:5:12\r" + b"\r".join(next(bad) for _ in range(300)) + b"\r")
    running.interface.run_ms(1000)
    assert running.outputs() == {2: 6}
    running.interface.run_ms(10)
    assert running.cards.is_in_reset
    assert set(running.send(b"")) == {GARBLED, OVERLONG, STOPPED}
