"""The states of 3.8.1 and the flags of 5.2.4."""

from itertools import pairwise

import pytest

from host_tests.support.bridge import ACTIVE, DONE, LEFT, RIGHT, TURNING, changes, during, table_with
from host_tests.support.pit import GO, STOP

DEFAULT_WAITS = {"VD": 10, "T1": 2, "T2": 20, "T3": 21, "T4": 22, "T5": 55}
SOME_WAITS = dict.fromkeys(DEFAULT_WAITS, 5)


@pytest.fixture(scope="module")
def samples():
    """Three steps with the default cells, and a second of rest."""
    table = table_with(**DEFAULT_WAITS)
    table.run(0.5)
    first = len(table.log)
    table.move(4)
    table.run(1)
    assert table.has_arrived_at(4)
    return table.log[first:]


def settled(samples, state):
    """Lights and sound follow within a few polls."""
    began = next(later.ms for earlier, later in pairwise(samples) if later.state == state != earlier.state)
    return [each for each in during(samples, state) if each.ms > began + 15]


def test_a_move_goes_through_the_states_in_order_with_8_and_9_once_a_step(samples):
    assert changes(each.state for each in samples) == [*range(8), 8, 9, 8, 9, 8, 9, *range(10, 17), 0]


@pytest.mark.parametrize(
    ("state", "ms"),
    [
        (2, 700),
        (3, 140),
        (4, 700),
        (5, 1400),
        (6, 1540),
        (11, 3850),
        (12, 700),
        (13, 140),
        (14, 700),
        (15, 1470),
    ],
)
def test_a_timed_state_lasts_as_its_default_cell_says(samples, state, ms):
    assert len(during(samples, state)) == pytest.approx(ms, abs=15)


@pytest.mark.parametrize("state", [1, 16])
def test_a_sound_state_ends_once_the_module_is_told(samples, state):
    assert len(during(samples, state)) <= 15


@pytest.mark.parametrize(
    ("state", "white", "red"),
    [
        (0, 1, 0),
        (1, 1, 0),
        (3, 0, 0),
        *((state, 0, 1) for state in range(5, 12)),
        (13, 0, 0),
        (15, 1, 0),
        (16, 1, 0),
    ],
)
def test_a_steady_state_shows_its_aspect(samples, state, white, red):
    assert {(round(each.white, 2), round(each.red, 2)) for each in during(samples, state)} == {(white, red)}


@pytest.mark.parametrize(
    ("state", "colour", "rises"),
    [(2, "white", False), (4, "red", True), (12, "red", False), (14, "white", True)],
)
def test_a_fading_state_fades_one_colour_softly(samples, state, colour, rises):
    levels = changes(getattr(each, colour) for each in during(samples, state))
    assert levels == sorted(levels, reverse=not rises)
    assert len(levels) > 50
    assert (min(levels), max(levels)) == pytest.approx((0, 1), abs=0.03)
    assert not any(each.white and each.red for each in during(samples, state))


def test_the_motor_has_power_in_states_7_to_10_only(samples):
    assert {each.state for each in samples if each.duty} == {7, 8, 9, 10}


def test_the_flash_light_works_in_states_2_to_14_only(samples):
    lit = [each.ms for each in samples if each.flash]
    assert lit[0] == pytest.approx(during(samples, 2)[0].ms, abs=10)
    assert -1000 < lit[-1] - during(samples, 14)[-1].ms < 10
    assert max(later - earlier for earlier, later in pairwise(lit)) < 1000


@pytest.mark.parametrize(
    ("state", "words"),
    [
        (0, ["24 00 60 00"]),
        *((state, ["24 00 60 01"]) for state in (2, 3, 4, 6, 11)),
        (5, ["24 00 60 05"]),
        (7, ["24 60 60 01"]),
        (9, ["24 60 60 01", "24 01 60 01"]),
        (10, ["24 01 60 01"]),
        *((state, ["24 00 60 00"]) for state in (12, 13, 14)),
        (15, ["24 00 60 02"]),
    ],
)
def test_a_state_plays_its_sound(samples, state, words):
    assert changes(each.sound.hex(" ") for each in settled(samples, state)) == words


def test_the_flags_say_active_then_turning_then_done(samples):
    assert changes(each.flags for each in samples) == [0, ACTIVE, ACTIVE | TURNING, ACTIVE, DONE, 0]


@pytest.mark.parametrize(("flag", "first", "last"), [(ACTIVE, 1, 16), (TURNING, 7, 10)])
def test_a_flag_reaches_the_pc_soon_after_its_states(samples, flag, first, last):
    times = [each.ms for each in samples if each.flags & flag]
    assert 0 < times[0] - during(samples, first)[0].ms < 200
    assert 0 < times[-1] - during(samples, last)[-1].ms < 200


def test_done_lasts_half_a_second_or_more(samples):
    assert sum(1 for each in samples if each.flags & DONE) >= 500


def test_the_sensor_is_lit_from_state_6_until_the_motor_stands():
    table = table_with(T5=20)
    table.start(2)
    lit = []
    for state in (5, 7, 10):
        table.reach(state)
        lit.append(table.turntable.is_sensor_lit)
    table.run_until(lambda: table.turntable.is_at_rest, 2)
    table.run(0.7)
    assert (lit, table.state, table.turntable.is_sensor_lit) == ([False, True, True], 11, False)


def test_go_to_where_the_bridge_stands_starts_nothing():
    table = table_with()
    table.start(1)
    assert table.stays_idle()


@pytest.mark.parametrize(("start", "target", "direction"), [(47, 2, RIGHT), (2, 47, LEFT)])
def test_counting_wraps_between_48_and_1(start, target, direction):
    table = table_with(position=start)
    samples = table.move(target, direction)
    assert table.has_arrived_at(target)
    assert samples[-1].angle - samples[0].angle == pytest.approx(22.5 * direction, abs=0.15)


def call_off(table):
    """At once: through the pit it takes longer than some states last."""
    table.bridge.sequence._orders.go.see(False)
    table.send(STOP, wait=0)


@pytest.mark.parametrize("state", range(1, 7))
def test_a_move_called_off_before_the_motor_starts_ends_white_where_it_began(state):
    table = table_with(**SOME_WAITS)
    table.start(9)
    table.reach(state)
    call_off(table)
    table.settle()
    assert table.has_arrived_at(1)
    assert not any(each.duty for each in table.log)
    assert (table.log[-1].sound.hex(" "), table.turntable.is_sensor_lit) == ("24 00 60 00", False)


@pytest.mark.parametrize("state", range(7, 17))
def test_a_move_called_off_later_ends_at_the_next_position(state):
    table = table_with()
    table.start(9 if state < 10 else 2)
    table.reach(state)
    call_off(table)
    table.settle()
    assert table.has_arrived_at(2)


@pytest.mark.parametrize(("degrees", "position"), [(17, 4), (21.5, 5)])
def test_a_bridge_called_off_at_speed_passes_a_mark_that_is_too_near(degrees, position):
    table = table_with()
    table.start(20)
    table.reach_angle(degrees)
    table.send(STOP)
    table.settle()
    assert table.has_arrived_at(position)


def test_an_endless_turn_passes_its_target_until_it_is_called_off():
    table = table_with()
    table.start(0x40 | 3)
    table.run_until(lambda: table.turntable.angle > 31, 60)
    table.send(STOP)
    table.settle()
    assert table.has_arrived_at(6)


def test_a_new_target_and_go_under_way_change_nothing():
    table = table_with()
    table.start(4)
    table.reach(9)
    table.send("C4 09 00", "C1 02 02", GO)
    table.settle()
    assert table.stays_idle()
    assert table.has_arrived_at(4)
