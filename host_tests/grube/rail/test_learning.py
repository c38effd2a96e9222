"""The cells LEARN, HEARD_LOW and HEARD_HIGH."""

import pytest

from host_tests.support import rail
from host_tests.support.pit import GREEN, RED, quick_table

LEARN, HEARD = 0xB7, (0xF0, 0xF1)


def push_button(table):
    for is_closed in (True, False):
        table.learn_button.is_closed = is_closed
        table.run(0.1)


@pytest.mark.parametrize(
    ("dips", "base"),
    [((), 1), ((), 102), ((), 247), ((), 507), ((), 2029), ((2,), 1), ((2,), 247), ((2,), 305)],
)
def test_the_next_command_is_the_first_of_16_addresses_in_a_row(dips, base):
    table = quick_table(dips=dips)
    table.write_pit({LEARN: 1})
    table.press(base, RED)
    assert table.read_pit([LEARN]) == [0xFF]
    table.press(base, GREEN)
    assert table.status.is_light_on
    table.press(226, RED, wait=0.02)
    table.press(base + 16 if base < 300 else base - 1, RED)
    assert table.pit_counts()["RAIL_UNKNOWN"] == 2
    table.press(base + 15, GREEN)
    assert table.started_for() == 24


def test_the_copies_of_the_learnt_press_do_nothing_and_the_address_is_kept(fast):
    push_button(fast)
    fast.play(rail.dcc_levels(133, GREEN) * 5, wait=0.5)
    assert not fast.status.is_light_on
    fast.restart_pit()
    fast.run(0.1)
    assert fast.read_pit([0x04, 0x14, 0x24, 0x84, 0x94, 0xA4]) == [0x5B, 0xF2, 0x89, 0x03, 0x8C, 0xC3]


def test_with_roco_its_address_1_can_be_learnt(fast):
    fast.write_pit({0xB1: 1, LEARN: 1})
    fast.press(-3, RED)
    fast.press(-2, RED)
    assert fast.started_for() == 2


@pytest.mark.parametrize(("dips", "base"), [((), 0), ((), 2030), ((2,), 306)])
def test_a_base_without_room_for_16_addresses_is_refused(dips, base):
    table = quick_table(dips=dips)
    table.write_pit({LEARN: 1})
    table.press(base, RED)
    assert (table.read_pit([LEARN, 0x04]), table.pit_counts()["REFUSED"]) == ([1, 0x40], 1)


def test_a_second_push_or_a_restart_ends_learning(fast):
    push_button(fast)
    assert fast.read_pit([LEARN]) == [1]
    push_button(fast)
    assert fast.read_pit([LEARN]) == [0xFF]
    push_button(fast)
    fast.run(0.4)
    fast.restart_pit()
    fast.run(0.1)
    assert fast.read_pit([LEARN]) == [0xFF]


def test_during_a_move_a_key_stops_it_and_is_not_learnt(fast):
    fast.write_pit({LEARN: 1})
    fast.start_long_move()
    fast.press(226, RED)
    assert (fast.status.flags_01 & 0x40, fast.read_pit([0x04])) == (0, [0x40])


@pytest.mark.parametrize(
    ("dips", "address", "colour", "cells"),
    [((), 17, RED, [20, 0x00]), ((), 1000, GREEN, [0xEB, 0x13]), ((2,), 225, GREEN, [228, 0x30])],
)
def test_the_last_address_heard_is_readable_until_it_is_cleared(dips, address, colour, cells):
    table = quick_table(dips=dips)
    assert table.read_pit(HEARD) == [0xFF, 0xFF]
    table.press(address, colour)
    assert table.read_pit(HEARD) == cells
    table.write_pit({0xF1: 0xFF})
    assert table.read_pit(HEARD) == [0xFF, 0xFF]


def test_other_decoders_commands_write_no_flash(fast):
    before = dict(fast.files.contents)
    fast.press(17, RED, wait=0.5)
    assert fast.files.contents == before
