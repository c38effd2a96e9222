import pytest

from dsd2010.core import accessory
from dsd2010.grube.rail.key_presses import KeyPresses

RED = accessory.command(225, accessory.ON)
GREEN = accessory.command(225, accessory.ON | accessory.GREEN)


def news(*heard):
    presses = KeyPresses()
    return [presses.is_new(command, now % 2**30) for command, now in heard]


@pytest.mark.parametrize("start", [0, 2**30 - 500], ids=["plain", "across the wrap"])
def test_a_packet_is_a_new_press_only_400_ms_after_its_last_copy(start):
    assert news(*((RED, start + after) for after in (0, 399, 798, 1198))) == [True, False, False, True]


def test_the_other_colour_is_new_at_once():
    assert news((RED, 0), (GREEN, 10), (GREEN, 20), (RED, 30)) == [True, True, False, True]


def test_a_press_a_week_later_is_new():
    assert news((RED, 0), (RED, 7 * 86_400_000)) == [True, True]


def test_interleaved_copies_of_eight_presses_are_told_apart():
    route = [(accessory.command(address, accessory.ON), 0) for address in range(1, 9)]
    assert news(*route, *route) == [True] * 8 + [False] * 8


def test_a_held_key_stays_one_press_while_other_addresses_come_and_go():
    heard = []
    for step in range(30):
        heard += [(RED, 100 * step), (accessory.command(step + 1, accessory.ON), 100 * step + 50)]
    assert news(*heard)[::2] == [True] + [False] * 29
