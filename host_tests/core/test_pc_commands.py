import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsd2010.core import pc_commands as pc
from dsd2010.core.counters import Counters
from host_tests.support.decoding import counts

LIGHT_ON = (pc.SET_FLAGS_01, 1, 1)
DOCUMENTED = [
    ("C1 01 01", LIGHT_ON),
    ("C1 00 01", (pc.SET_FLAGS_01, 0, 1)),
    ("C2 08 0F", (pc.SET_FLAGS_03, 0x08, 0x0F)),
    ("C4 30 00", (pc.SET_TARGET, 48, 0)),
    ("E0 30 18", (pc.WRITE_PIT_CELL, 0x30, 0x18)),
    ("E1 30 18", (pc.WRITE_PIT_CELL, 0xB0, 0x18)),
    ("E2 30 18", (pc.WRITE_PIT_CELL, 0x30, 0x98)),
    ("E3 7F 7F", (pc.WRITE_PIT_CELL, 0xFF, 0xFF)),
    ("F0 30 00", (pc.READ_PIT_CELL, 0x30, 0)),
    ("F1 30 00", (pc.READ_PIT_CELL, 0xB0, 0)),
    ("80 03 2A", (pc.WRITE_BRIDGE_CELL, 0x03, 0x2A)),
    ("81 03 2A", (pc.WRITE_BRIDGE_CELL, 0x83, 0x2A)),
    ("82 03 2A", (pc.WRITE_BRIDGE_CELL, 0x03, 0xAA)),
    ("83 03 2A", (pc.WRITE_BRIDGE_CELL, 0x83, 0xAA)),
    ("90 03 00", (pc.READ_BRIDGE_CELL, 0x03, 0)),
    ("91 03 00", (pc.READ_BRIDGE_CELL, 0x83, 0)),
    ("A0 7F 83", (pc.DIRECT_DRIVE, 127, 3)),
]


def parse(text):
    counters = Counters()
    parser = pc.CommandParser(counters)
    commands = [
        (parser.kind, parser.first, parser.second)
        for byte in bytes.fromhex(text)
        if parser.feed(byte) == pc.COMPLETE
    ]
    return commands, counts(counters)


@pytest.mark.parametrize(("text", "command"), DOCUMENTED)
def test_each_documented_command_is_read_and_written(text, command):
    assert parse(text) == ([command], {})
    assert pc.encode(*command) == bytes.fromhex(text)


@pytest.mark.parametrize("marker", [0x00, 0x80])
@pytest.mark.parametrize("options", range(8))
def test_the_third_byte_of_direct_drive_never_starts_a_cell_write(marker, options):
    assert parse(f"A0 40 {marker | options:02X} C1 01 01") == (
        [(pc.DIRECT_DRIVE, 0x40, options), LIGHT_ON],
        {},
    )


def test_direct_drive_with_unknown_options_is_dropped():
    assert parse("A0 40 41 C1 01 01") == ([LIGHT_ON], {"SERIAL_CUT_OFF": 1})


@pytest.mark.parametrize("start", ["C1", "C4 05", "E3 7F", "90", "A0", "A0 40"])
def test_an_identifier_ends_a_cut_off_command_and_starts_its_own(start):
    assert parse(f"{start} C1 01 01") == ([LIGHT_ON], {"SERIAL_CUT_OFF": 1})


def test_every_other_identifier_is_counted_and_its_contents_skipped():
    for identifier in set(range(0x80, 0x100)) - {int(text[:2], 16) for text, _ in DOCUMENTED}:
        assert parse(f"{identifier:02X} 40 40 C1 01 01") == (
            [LIGHT_ON],
            {"SERIAL_UNKNOWN": 1, "SERIAL_STRAY": 2},
        )


@given(st.binary(max_size=30))
def test_the_command_after_any_noise_is_read(noise):
    assert parse(noise.hex() + "C1 01 01")[0][-1] == LIGHT_ON


@pytest.mark.parametrize(
    "command",
    [
        (pc.SET_FLAGS_01, 0x80, 0),
        (pc.SET_FLAGS_03, 0, 0x80),
        (pc.SET_TARGET, -1, 0),
        (pc.WRITE_PIT_CELL, 256, 0),
        (pc.READ_PIT_CELL, 0, 0x80),
        (pc.DIRECT_DRIVE, 128, 1),
    ],
)
def test_a_value_that_does_not_fit_is_not_encoded(command):
    with pytest.raises(ValueError, match="cannot carry"):
        pc.encode(*command)
