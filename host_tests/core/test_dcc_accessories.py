import itertools

import pytest

from dsd2010.core import accessory, dcc
from host_tests.support.decoding import decode_dcc
from host_tests.support.rail import dcc_accessory, dcc_packet_levels

# packet, address, green, on
KNOWN = [
    ("B9 F8 41", 225, False, True),
    ("81 F9 78", 1, True, True),
    ("9E FE 60", 120, False, True),
    ("9E F7 69", 120, True, False),
    ("9F F0 6F", 121, False, False),
    ("A2 F9 5B", 133, True, True),
    ("BF F7 48", 252, True, False),
    ("80 88 08", 1789, False, True),
]


@pytest.mark.parametrize(("text", "address", "green", "on"), KNOWN)
def test_a_basic_accessory_packet_gives_address_colour_and_on(text, address, green, on):
    assert decode_dcc(dcc_packet_levels(bytes.fromhex(text))).commands == [(address, green, on)]
    assert dcc_accessory(address, green, on) == bytes.fromhex(text)


def test_every_address_is_read_and_written():
    for address, green, on in itertools.product(range(-3, 2045), (False, True), (False, True)):
        first, second, _ = dcc_accessory(address, green, on)
        command = accessory.command(address, accessory.GREEN * green | accessory.ON * on)
        assert dcc.command_of(first, second) == command != accessory.NO_COMMAND
        assert dcc.bytes_of(command) == first << 8 | second


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("B9 78 C1", id="NOP"),
        pytest.param("B9 79 C0", id="extended NOP"),
        pytest.param("B9 71 01 C9", id="extended"),
        pytest.param("B9 F8 EC 00 01 AC", id="programming on the main"),
        pytest.param("B9 F8 00 41", id="reset"),
        pytest.param("39 F8 C1", id="short locomotive address"),
        pytest.param("F9 F8 01", id="reserved address"),
        pytest.param("FF 00 FF", id="idle"),
        pytest.param("00 00 00", id="broadcast reset"),
    ],
)
def test_a_packet_that_only_starts_alike_is_no_command(text):
    decoded = decode_dcc(dcc_packet_levels(bytes.fromhex(text)))
    assert (decoded.packets, decoded.commands) == ([bytes.fromhex(text)], [])


def test_the_emergency_stop_switches_nothing_on():
    decoded = decode_dcc(dcc_packet_levels(bytes.fromhex("BF 86 39")))
    assert len(decoded.packets) == 1
    assert not any(on for _, _, on in decoded.commands)
