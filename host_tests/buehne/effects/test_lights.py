"""House light and flash light. The signals are in test_sequence.py."""

import pytest

from host_tests.support.bridge import table_with
from host_tests.support.pio import runs
from host_tests.support.pit import LIGHT_ON


def test_the_house_light_follows_f_light_on():
    table = table_with()
    states = []
    for command in (LIGHT_ON, "C1 00 01"):
        table.send(command, wait=0.3)
        states.append(table.house_light.is_high)
    assert states == [True, False]


@pytest.mark.parametrize(("pb1", "period"), [(0x87, [64, 128, 64, 744]), (0xA7, [64, 936])])
def test_f_flash_flashes_once_a_second_until_it_is_cleared(pb1, period):
    table = table_with(PB1=pb1)
    table.send("C2 08 08", wait=2.5)
    assert [ms for _, ms in runs(each.flash for each in table.log)][1:][: 2 * len(period)] == period * 2
    table.send("C2 00 08", wait=1.5)
    assert not any(each.flash for each in table.log[-1200:])


@pytest.mark.parametrize(("command", "st"), [(LIGHT_ON, 1), ("C2 08 08", 2)])
def test_st_keeps_what_was_last_switched(command, st):
    table = table_with()
    table.send(command, wait=0.6)
    table.restart_bridge()
    assert table.house_light.is_high == (st == 1)
    assert table.read_bridge([0x10]) == [st]


def test_a_light_switched_under_way_is_saved_after_the_move():
    table = table_with()
    table.start(2)
    table.reach(9)
    table.send(LIGHT_ON)
    table.settle()
    table.restart_bridge()
    assert table.house_light.is_high


def test_signals_that_are_red_already_do_not_go_dark_before_a_move():
    table = table_with()
    table.drive(60)
    table.halt()
    assert all(each.red > 0.99 for each in table.move(2) if 0 < each.state < 12)
