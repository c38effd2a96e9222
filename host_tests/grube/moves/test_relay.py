"""2.4, with cells OFFSET and PG2."""

import pytest

from host_tests.support.pit import RED, quick_table


def relay(table):
    assert bool(table.status.flags_01 & 0x20) == table.polarity_relay.is_high
    return table.polarity_relay.is_high


@pytest.mark.parametrize(
    ("dips", "offset", "position", "is_on"),
    [
        ((), 0, 1, False),
        ((), 0, 24, False),
        ((), 0, 25, True),
        ((), 0, 48, True),
        ((1,), 0, 12, False),
        ((1,), 0, 13, True),
        ((1,), 0, 24, True),
        ((), 12, 12, False),
        ((), 12, 13, True),
        ((), 12, 48, False),
        ((), 60, 13, True),
    ],
)
def test_the_relay_is_on_while_position_plus_offset_is_in_the_second_half(dips, offset, position, is_on):
    table = quick_table(position, dips=dips)
    table.write_pit({0x20: offset})
    assert relay(table) == is_on


def test_the_relay_follows_a_move():
    table = quick_table(24)
    table.press(226, RED)
    assert not relay(table)
    table.finish_move()
    assert relay(table)


def test_the_pc_switches_the_relay_only_without_use_relais(fast):
    fast.send("C1 20 20")
    assert not relay(fast)
    fast.write_pit({0x32: 0x00})
    fast.send("C1 20 20")
    assert relay(fast)


def test_without_use_relais_the_position_does_not_switch_it(fast):
    fast.write_pit({0x32: 0x00})
    fast.write_bridge({0x00: 29})
    fast.run(0.2)
    assert (fast.status.position, relay(fast)) == (30, False)
