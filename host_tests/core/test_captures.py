"""Real rails, against what an independent decoder read from them."""

import bisect
import functools
import re

import pytest

from host_tests.support.captures import NAMES, capture_levels, listed_packets, needs_captures
from host_tests.support.decoding import decode_dcc, decode_motorola

pytestmark = [needs_captures, pytest.mark.parametrize("name", NAMES)]

NEAR_US = 1000  # far less than a packet
COMMAND = re.compile(r"Basic Accessory Decoder \| (\d+) \(.*\) \| ([01]):(on|off)")

# The lists give these no address. Both are "off" for the highest one, and the first is the emergency stop.
UNNUMBERED = {bytes.fromhex("BF 86 39"): (2044, False, False), bytes.fromhex("BF 87 38"): (2044, True, False)}


@functools.cache
def decoded(name):
    return decode_dcc(capture_levels(name))


def packet_ending_near(name, end_us):
    packets, ends_us, *_ = decoded(name)
    index = bisect.bisect(ends_us, end_us - NEAR_US)
    return packets[index] if index < len(packets) and ends_us[index] < end_us + NEAR_US else None


def listed_commands(name):
    for packet in listed_packets(name):
        if packet.is_good and (found := COMMAND.fullmatch(packet.text)):
            yield int(found[1]), found[2] == "1", found[3] == "on"
        elif packet.data in UNNUMBERED:
            yield UNNUMBERED[packet.data]


def test_every_listed_good_packet_is_read_at_its_time(name):
    good = [packet for packet in listed_packets(name) if packet.is_good]
    assert good
    assert [packet for packet in good if packet_ending_near(name, packet.end_us) != packet.data] == []


def test_no_packet_listed_as_bad_is_read(name):
    bad = [packet for packet in listed_packets(name) if not packet.is_good]
    assert [packet for packet in bad if packet_ending_near(name, packet.end_us)] == []


def test_the_accessory_commands_are_exactly_the_listed_ones(name):
    assert decoded(name).commands == list(listed_commands(name))


def test_dcc_is_never_taken_for_a_motorola_command(name):
    assert decode_motorola(capture_levels(name)).commands == []
