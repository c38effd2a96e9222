import pytest

from host_tests.support.pit import ABORTED, E1, GO


def hold(table, seconds):
    table.hand_contact.is_closed = True
    table.run(seconds)
    table.hand_contact.is_closed = False
    table.run(0.1)


@pytest.mark.parametrize(
    ("is_closed", "pg2", "target"), [(False, 0x01, 2), (True, 0x01, 48), (False, 0x81, 48), (True, 0x81, 2)]
)
def test_a_tap_steps_the_way_of_the_switch_which_inv_dir_sw_inverts(fast, is_closed, pg2, target):
    fast.write_pit({0x32: pg2})
    fast.hand_direction.is_closed = is_closed
    hold(fast, 0.1)
    assert fast.started_for() == target


def test_held_it_runs_and_stops_at_the_next_position_when_let_go(table):
    table.hand_contact.is_closed = True
    table.run_until(lambda: table.turntable.angle > 17, 10)
    table.hand_contact.is_closed = False
    table.finish_move()
    assert table.stays_idle(0.5)
    assert table.turntable.angle == pytest.approx(22.5, abs=0.5)
    assert table.status.target == table.status.position == 4


def test_let_go_before_the_motor_starts_it_makes_one_step(table):
    hold(table, 0.6)
    table.finish_move()
    assert table.turntable.position == 2


def test_a_press_during_a_move_aborts_it_and_holding_on_starts_nothing(fast):
    fast.start_long_move()
    fast.hand_contact.is_closed = True
    fast.finish_move()
    assert fast.stays_idle()
    assert fast.turntable.position <= 3
    assert fast.status.errors_01 == ABORTED


def test_spikes_are_no_tap(fast):
    for _ in range(5):
        hold(fast, 0.02)
    assert fast.stays_idle(0.5)


def test_a_contact_that_is_closed_at_power_up_moves_nothing(fast):
    fast.hand_contact.is_closed = True
    fast.restart_pit()
    assert fast.stays_idle()
    fast.hand_contact.is_closed = False
    assert fast.stays_idle(0.5)


def test_a_run_that_e1_has_ended_is_not_taken_up_by_a_later_go(fast):
    fast.hand_contact.is_closed = True
    fast.run_until(lambda: fast.status.is_turning, 3)
    fast.is_wire_cut = True
    fast.run_until(lambda: fast.status.errors_01 & E1, 2)
    fast.hand_contact.is_closed = fast.is_wire_cut = False
    fast.finish_move()
    fast.send(GO)
    assert fast.stays_idle()
