"""F_DEBUG and the values of DBG."""

import pytest

from host_tests.support.bridge import DEBUG_ON, DONE, TURNING, changes, during, table_with
from host_tests.support.pit import STOP


def test_the_bridge_halts_at_each_position_under_red_and_is_done_once():
    table = table_with(T5_DBG=12)
    table.send(DEBUG_ON)
    samples = table.move(4)
    assert changes(round(each.angle / 0.3) for each in during(samples, 11)) == [25, 50, 75]
    assert all(each.red > 0.99 for each in samples if 1 < each.angle < 22)
    assert changes(each.flags & (TURNING | DONE) for each in samples) == [0, TURNING] * 3 + [0, DONE]
    assert table.has_arrived_at(4)


def test_a_move_called_off_during_a_halt_ends_there():
    table = table_with()
    table.send(DEBUG_ON)
    table.start(5)
    table.reach(11)
    table.send(STOP)
    table.settle()
    assert table.has_arrived_at(2)


@pytest.fixture(scope="module")
def after_a_move():
    table = table_with(PB1=0x86)
    table.move(3)
    return table


@pytest.mark.parametrize(
    ("choice", "value"),
    [(0x70, 0), (0x71, 0), (0x72, 255), (0x77, 250), (0x78, 85), (0x79, 226), (0xFF, 0)],
)
def test_dbg_shows_what_the_last_run_left(after_a_move, choice, value):
    assert after_a_move.shown(choice) == pytest.approx(value, abs=3 if value else 0)


def test_dbg_shows_the_currents_and_the_time_of_a_steady_step():
    table = table_with()
    table.drive(50)
    table.turntable.is_jammed = True
    table.run(0.4)
    held = table.status.current
    table.turntable.is_jammed = False
    table.reach_angle(7.5)
    began = table.now_us
    table.reach_angle(15)
    step_ms, running = (table.now_us - began) / 1000, table.status.current
    table.halt()
    assert (table.shown(0x73), table.shown(0x74)) == pytest.approx((held, running), abs=4)
    assert table.shown(0x75) * 256 + table.shown(0xF5) == pytest.approx(step_ms, rel=0.02)


def test_dbg_shows_the_state_and_the_power_under_way():
    table = table_with(PB1=0x86)
    table.start(2)
    table.reach(9)
    assert (table.shown(0x70), table.shown(0x71)) == (9, 50)


def test_dbg_shows_a_counter():
    table = table_with()
    table.set(PP=60)
    assert table.shown(0x01) == 1
