"""A lost bridge seeks the Hall magnet, which is at the model's position 1."""

import pytest

from dsd2010.core import bridge_cells
from dsd2010.core.counters import Counters
from dsd2010.core.store import Store
from host_tests.support.bridge import ADDRESSES, E4, UNKNOWN
from host_tests.support.pit import GO, LEFT, RED, STOP, quick_table

CAN_HOME = 0x80
WHEREABOUTS, MAGNET = 256, 257  # the notes in the bridge's store


def lost_table(position, *, has_seen_magnet=True, is_fast=True, dips=(), **cells):
    """At `position`, while its flash says that it set off from 5."""
    table = quick_table(position, is_fast, dips=dips)
    table.turntable.has_magnet = True
    store = Store(table.files, bridge_cells.TABLE, Counters(), 2)
    notes = {WHEREABOUTS: 0, MAGNET: 1 if has_seen_magnet else 0xFF}
    for address, value in (
        {ADDRESSES[name]: value for name, value in ({"PP": 4} | cells).items()} | notes
    ).items():
        store.write(address, value)
    store.save()
    table.restart_bridge()
    table.run(0.8)
    return table


def state(table):
    """The true position, the errors, F_CAN_HOME, and whether the signal is white."""
    is_white = table.signal_white.brightness > 0
    return table.turntable.position, table.status.errors_02, table.status.flags_02 & CAN_HOME, is_white


def has_arrived_at(table, position):
    is_centred = abs(table.turntable.degrees_from_mark) < 0.15
    return is_centred and table.status.position == position and state(table) == (position, 0, 0, True)


def go(table, target, *more):
    table.send(f"C4 {target:02X} 00", *more, GO)
    table.finish_move()


def test_after_a_power_cut_a_bridge_that_has_seen_the_magnet_waits_and_then_finds_its_target():
    table = quick_table(48)
    table.turntable.has_magnet = True
    go(table, 1)
    table.send("C4 28 00", LEFT, GO)
    table.run_until(lambda: table.turntable.angle < 350, 9)
    table.restart_bridge()
    table.run(0.8)
    assert table.stays_idle(0.5)
    assert state(table)[1:] == (UNKNOWN, CAN_HOME, False)
    go(table, 2, "C1 00 02")
    assert has_arrived_at(table, 2)


@pytest.mark.parametrize("is_fast", [True, False], ids=["fast", "documented"])
def test_the_position_that_it_wrongly_believes_is_a_target_like_any_other(is_fast):
    table = lost_table(48, is_fast=is_fast, PP=1)
    go(table, 2)
    assert has_arrived_at(table, 2)


def test_target_1_is_passed_and_come_back_to():
    table = lost_table(3)
    go(table, 1, LEFT)
    assert has_arrived_at(table, 1)
    assert abs(table.turntable.angle) < 0.15


def test_a_track_key_sends_the_house_end_to_its_track():
    table = lost_table(48)
    table.write_pit({0x39: 0xC0 | 24})  # track 2: position 25, to the right
    table.press(229, True)
    table.run_until(lambda: table.turntable.position == 2, 9)
    assert (table.status.target, table.status.is_turning, table.status.errors_02) == (25, True, 0)


@pytest.mark.parametrize("options", [{"has_seen_magnet": False}, {"PB1": 0x83}], ids=["never seen", "off"])
def test_without_a_proven_magnet_targets_are_refused(options):
    table = lost_table(48, **options)
    table.send("C4 02 00", GO)
    assert table.stays_idle(0.5)
    assert state(table) == (48, UNKNOWN, 0, False)


def test_moves_that_count_from_the_position_are_refused():
    table = lost_table(48)
    table.press(226, RED)
    table.press(227, RED)
    table.send("C4 41 00", GO)
    assert table.stays_idle(0.5)
    assert table.pit_counts()["REFUSED"] == 3


def test_a_turn_and_two_marks_without_the_magnet_are_e4_and_it_is_not_sought_again():
    table = lost_table(10, dips=[1], AP=3, PP=0)
    table.write_pit({0x30: 3})
    go(table, 2)
    assert state(table)[1:] == (E4 | UNKNOWN, 0, False)
    assert round(table.turntable.angle / 7.5) + 1 == 15
    table.restart_bridge()
    table.run(0.8)
    table.send("C4 02 00", GO)
    assert table.stays_idle(0.5)


def test_stopped_on_the_way_it_stays_lost_and_the_next_target_is_the_one_that_counts():
    table = lost_table(47)
    table.send("C4 09 00", GO)
    table.run_until(lambda: table.status.is_turning, 3)
    table.send(STOP)
    table.finish_move()
    assert state(table) == (48, UNKNOWN, CAN_HOME, False)
    go(table, 2)
    assert has_arrived_at(table, 2)
