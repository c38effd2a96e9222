"""Cells SF1 and SF3."""

import pytest

from host_tests.support.pit import quick_table


def restart(table):
    table.run(0.4)
    table.polarity_relay.value(0)
    table.restart_pit()
    table.run(0.3)


def test_light_direction_and_flash_come_back_but_no_sound(table):
    table.send("C1 03 03", "C2 7F 7F")
    restart(table)
    assert (table.status.flags_01, table.values_sent("A2")[-1], table.house_light.is_high) == (3, 0x08, True)
    assert table.read_pit([0x21, 0x23]) == [0x03, 0x08]


def test_the_relay_comes_back_before_the_bridge_is_heard():
    table = quick_table(25)
    table.is_wire_cut = True
    restart(table)
    assert table.polarity_relay.is_high


@pytest.mark.parametrize(("sf1", "flags"), [(0xFF, 0x00), (0xDF, 0x03), (0x40, 0x00)])
def test_sf1_never_restores_go_and_ff_is_nothing(fast, sf1, flags):
    fast.write_pit({0x21: sf1, 0x23: 0xFF})
    restart(fast)
    assert fast.stays_idle(0.3)
    assert (fast.status.flags_01, fast.values_sent("A2")[-1]) == (flags, 0)
