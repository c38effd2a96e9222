"""Addresses 226 and 227, and PG2's TURN_ON_ZERO and F_NO_ABORT."""

import pytest

from host_tests.support.pit import (
    ABORTED,
    GO,
    GREEN,
    LEFT_BIT,
    NO_ACTIVE,
    NOT_ALIGNED,
    RED,
    STOP,
    quick_table,
)

PG2 = 0x32


def table_with(count, position=1, dips=()):
    table = quick_table(position, dips=(1, *dips))
    table.write_pit({0x30: count})
    table.write_bridge({0x06: count})
    table.run(0.1)
    return table


@pytest.mark.parametrize(("colour", "position", "steps"), [(RED, 2, 1), (GREEN, 48, -1)])
def test_226_red_steps_right_and_green_left(table, colour, position, steps):
    table.press(226, colour)
    table.finish_move()
    assert (table.status.position, round(table.turntable.angle / 7.5)) == (position, steps)
    assert not table.status.flags_01 & LEFT_BIT


@pytest.mark.parametrize(("colour", "direction"), [(RED, 0), (GREEN, LEFT_BIT)])
def test_227_red_turns_right_and_green_left(protocol, colour, direction):
    table = quick_table(30, dips=protocol)
    table.press(227, colour)
    assert (table.started_for(), table.status.flags_01 & LEFT_BIT) == (6, direction)


def test_a_turn_is_180_degrees(fast):
    fast.press(227, GREEN)
    fast.finish_move()
    assert fast.turntable.angle == pytest.approx(-180, abs=0.5)


def test_a_step_during_a_move_stops_at_the_next_position_and_is_reported_until_the_next_move(table):
    table.start_long_move()
    table.press(226, GREEN)
    table.finish_move()
    assert table.stays_idle(0.5)
    assert table.status.position == table.turntable.position <= 3
    assert table.turntable.degrees_from_mark == pytest.approx(0, abs=0.5)
    assert table.status.errors_01 == ABORTED
    table.press(226, RED)
    assert not table.status.errors_01 & ~NOT_ALIGNED


def test_a_stop_from_the_pc_is_no_abort_by_step(fast):
    fast.start_long_move()
    fast.send(STOP)
    assert not fast.status.errors_01 & ABORTED


def test_f_no_abort_refuses_the_step_but_not_the_stop_from_the_pc(fast):
    fast.write_pit({PG2: 0x05})
    fast.start_long_move()
    fast.press(226, RED)
    fast.run_until(lambda: fast.status.position == 4, 10)
    assert (fast.status.errors_01, fast.pit_counts()["REFUSED"]) == (NOT_ALIGNED, 1)
    fast.send(STOP)
    fast.finish_move()
    assert fast.turntable.position <= 6


def test_a_step_ends_an_endless_turn_and_go_does_not_take_it_up_again(table):
    table.send("C4 40 00", GO)
    table.run_until(lambda: table.status.position == 2, 10)
    table.press(226, RED)
    table.finish_move()
    table.send(GO)
    assert table.stays_idle()


def test_a_turn_during_a_move_is_refused_and_not_kept(fast):
    fast.press(226, RED)
    fast.press(227, RED)
    fast.finish_move()
    assert fast.stays_idle()
    assert (fast.turntable.position, fast.pit_counts()["REFUSED"]) == (2, 1)


@pytest.mark.parametrize(
    ("dips", "pg2", "turns"), [((3,), 0x03, True), ((3,), 0x01, False), ((), 0x03, False)]
)
def test_turn_on_zero_turns_at_the_track_only_with_dip_3(dips, pg2, turns):
    table = quick_table(dips=dips)
    table.write_pit({PG2: pg2})
    table.press(229, RED)
    assert (table.status.is_active, table.status.target) == (turns, 25 if turns else 1)


def test_turn_on_zero_leaves_other_tracks_and_the_pc_alone():
    table = quick_table(dips=(3,))
    table.write_pit({PG2: 0x03})
    table.send("C4 01 00", GO)
    assert table.stays_idle(0.6)
    table.press(230, RED)
    assert table.started_for() == 3


@pytest.mark.parametrize("count", [2, 24, 35, 63])
def test_with_dip_1_a_step_left_from_1_is_to_cell_ap(count):
    table = table_with(count)
    table.press(226, GREEN)
    assert table.started_for() == count


def test_without_dip_1_cell_ap_does_not_count(fast):
    fast.write_pit({0x30: 10})
    fast.press(226, GREEN)
    assert fast.started_for() == 48


@pytest.mark.parametrize(("dips", "address"), [((), 227), ((3,), 229)], ids=["turn", "TURN_ON_ZERO"])
def test_an_odd_count_refuses_half_a_turn_visibly(dips, address):
    table = table_with(35, dips=dips)
    table.write_pit({PG2: 0x03})
    table.press(address, RED)
    assert table.stays_idle()
    assert (table.status.errors_01, table.status.target) == (NO_ACTIVE, 1)


def test_with_an_odd_count_track_commands_are_exact():
    table = table_with(35)
    table.press(240, GREEN)
    assert table.started_for() == 24


@pytest.mark.parametrize("count", [0, 1, 64, 255])
def test_with_an_unusable_count_nothing_moves(count):
    table = table_with(count)
    for address in (226, 227, 230):
        table.press(address, RED, wait=0.02)
    table.send("C4 02 00", GO)
    assert table.stays_idle(0.5)


@pytest.mark.parametrize(("cell", "seconds"), [(0xAA, 3.4), (75, 1.5), (0, 1.0)])
def test_cnt_active_is_the_time_until_f_err_noactiv_in_20_ms(fast, cell, seconds):
    fast.write_pit({0x90: cell})
    fast.bridge.sequence.poll = lambda _now: None
    fast.press(226, RED, wait=seconds - 0.1)
    assert not fast.status.errors_01 & NO_ACTIVE
    fast.run(0.3)
    assert fast.status.errors_01 & NO_ACTIVE
