"""Missing and false marks that their timing gives away. docs/faults.md has the limits."""

import pytest

from host_tests.support.bridge import E6, E8, UNKNOWN, calibrated_table, table_with


def outcome(table, steps):
    table.move(1 + steps)
    return table.status.errors_02, table.aspect


@pytest.mark.parametrize(("steps", "step"), [(1, 1), (2, 1), (2, 2), (7, 1), (7, 2), (7, 4), (7, 7)])
def test_calibrated_any_missing_mark_is_e8(steps, step):
    table = calibrated_table()
    table.turntable.missing_marks = {1 + step}
    assert outcome(table, steps) == (E8 | UNKNOWN, "red")


@pytest.mark.parametrize("step", range(1, 7))
def test_uncalibrated_a_missing_mark_in_a_long_move_loses_the_position_unless_it_is_the_last(step):
    table = table_with()
    table.turntable.missing_marks = {1 + step}
    assert outcome(table, 7) in ((E6 | UNKNOWN, "red"), (E8 | UNKNOWN, "red"))


def test_uncalibrated_a_tg_of_one_and_a_half_slow_steps_catches_a_missing_last_mark():
    table = table_with(TG=90)
    table.turntable.missing_marks = {2}
    assert outcome(table, 1) == (E8 | UNKNOWN, "red")


@pytest.mark.parametrize(
    ("steps", "step", "share"),
    [
        *((1, 1, share) for share in (0.2, 0.7)),
        *((7, 1, share) for share in (0.2, 0.4, 0.5, 0.7)),
        *((7, 4, share) for share in (0.3, 0.5, 0.7)),
        *((7, 7, share) for share in (0.2, 0.6)),
    ],
)
def test_calibrated_a_false_mark_is_e6(steps, step, share):
    table = calibrated_table()
    table.turntable.false_marks = [7.5 * (step - 1 + share)]
    assert outcome(table, steps) == (E6 | UNKNOWN, "red")


@pytest.mark.parametrize("share", [0.3, 0.5, 0.7])
def test_uncalibrated_a_false_mark_among_fast_steps_is_e6(share):
    table = table_with()
    table.turntable.false_marks = [7.5 * (3 + share)]
    assert outcome(table, 7) == (E6 | UNKNOWN, "red")


@pytest.mark.parametrize("share", [0.2, 0.8])
def test_a_false_mark_that_merges_with_a_passed_one_does_no_harm(share):
    table = calibrated_table()
    table.turntable.false_marks = [7.5 * (3 + share)]
    table.move(8)
    assert table.has_arrived_at(8)


def test_a_light_switched_on_during_the_crawl_is_no_mark():
    table = table_with()
    table.start(2)
    table.reach_angle(6)
    table.turntable.sensor.stray_light_volts = 2.5
    table.settle()
    assert (table.status.errors_02, table.aspect) == (E6 | UNKNOWN, "red")
