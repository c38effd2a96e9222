"""Cells 0x60 to 0x6F, which replace stored settings for one move."""

import pytest

from host_tests.support.bridge import E5, E8, LEFT, UNKNOWN, calibrated_table, changes, during, table_with

MIN, MAX, RAMP, KICK, KICK_TIME, KICK_ON, BEFORE, AFTER, OFF, BRAKE, BLOCK = range(0x60, 0x6B)
NEXT = 0x6F
START_WAIT, STOP_WAIT, STOP_SOUND = 6, 11, 16
SLOW = 50


def move_with(table, overrides, target, direction=1):
    table.write_bridge(overrides | {NEXT: 1})
    return table.move(target, direction)


def duties(samples, start=-1e9, end=1e9):
    return [sample.duty for sample in samples if sample.duty and start <= sample.angle < end]


def test_the_ramp_runs_from_the_minimum_to_the_maximum_and_down_from_the_braking_position():
    table = table_with()
    samples = move_with(table, {MIN: 60, MAX: 80, RAMP: 2, KICK_ON: 0, BRAKE: 2}, 5)
    assert changes(duties(samples, end=14)) == [SLOW, *range(76, 103)]
    assert sum(76 < duty < 102 for duty in duties(samples, end=14)) == pytest.approx(20 * 16, rel=0.1)
    assert changes(duties(samples, 14, 24)) == list(range(102, 75, -1))
    assert min(duties(samples, 28)) == SLOW
    assert table.has_arrived_at(5)


def test_the_kick_has_its_power_and_its_time():
    samples = move_with(table_with(), {MAX: 70, KICK: 100, KICK_TIME: 6, KICK_ON: 1}, 2)
    assert duties(samples).count(127) == pytest.approx(48, abs=4)


def test_the_three_delays_count_tenths_of_a_second():
    table = table_with()
    samples = move_with(table, {BEFORE: 12, AFTER: 15, OFF: 7}, 2)
    lengths = [len(during(samples, state)) for state in (START_WAIT, STOP_WAIT, STOP_SOUND)]
    assert lengths == pytest.approx([1200, 1500, 700], abs=30)
    running = [sample.sound[3] & 1 for sample in during(samples, STOP_SOUND)]
    assert all(running[:650])
    assert not samples[-1].sound[3] & 1


@pytest.mark.parametrize(("angle", "seconds", "error"), [(0, 1, E5), (0, 3, E5), (3, 2, E8)])
def test_a_jam_is_a_fault_after_the_block_time_and_keeps_the_count(angle, seconds, error):
    table = table_with()
    table.write_bridge({BLOCK: seconds, NEXT: 1})
    table.start(5)
    table.reach(START_WAIT)
    table.reach_angle(angle)
    table.turntable.is_jammed = True
    table.settle()
    assert len(duties(table.log)) == pytest.approx(seconds * 1000, abs=40)
    assert (table.status.errors_02, table.aspect) == (error, "red")


def test_they_hold_for_one_move_and_never_reach_flash():
    table = table_with()
    assert max(duties(move_with(table, {MAX: 60}, 3))) == 76
    assert table.read_bridge([MAX, NEXT]) == [60, 255]
    assert max(duties(table.move(5))) > 100
    stored = [data for name, data in table.files.contents.items() if name.startswith("buehne")]
    assert [data[10 + 0x60 : 10 + 0x70] for data in stored] == [b"\xff" * 16] * 2


EXTREMES = {
    "all the most": {MIN: 127, MAX: 127, RAMP: 0, KICK: 127, KICK_TIME: 127, KICK_ON: 1, BRAKE: 0},
    "all the least": {MIN: 0, MAX: 0, RAMP: 127, KICK: 0, KICK_TIME: 0, KICK_ON: 1, BRAKE: 6},
    "abrupt": {MIN: 42, MAX: 100, RAMP: 0, KICK: 100, KICK_TIME: 127, KICK_ON: 1, BRAKE: 2},
}


@pytest.mark.parametrize("name", EXTREMES)
def test_no_speed_raises_a_fault_or_misses_the_mark_on_a_calibrated_table_under_load(name):
    table = calibrated_table()
    table.turntable.load = 1
    move_with(table, EXTREMES[name], 5)
    assert table.has_arrived_at(5)
    move_with(table, {}, 4, LEFT)
    assert table.has_arrived_at(4)


def test_a_missing_mark_is_still_noticed():
    table = calibrated_table()
    table.turntable.missing_marks = {6}
    move_with(table, {MIN: 50, MAX: 80, RAMP: 1}, 9)
    assert (table.status.errors_02, table.aspect) == (E8 | UNKNOWN, "red")


def test_a_block_time_below_that_of_a_slow_step_stops_only_a_bridge_that_is_held():
    table = calibrated_table()
    move_with(table, {BLOCK: 1}, 2)
    assert table.has_arrived_at(2)
    table.write_bridge({NEXT: 1})
    table.start(3)
    table.reach_angle(10)
    table.turntable.is_jammed = True
    table.run(1.1)
    assert (table.turntable.duty, table.status.errors_02 & UNKNOWN) == (0, 0)
