"""Direct drive (4.2.3.8)."""

import pytest

from host_tests.support.bridge import ACTIVE, DONE, E4, E5, E8, LEFT, RIGHT, TURNING, UNKNOWN, table_with


@pytest.mark.parametrize("direction", [LEFT, RIGHT])
def test_the_motor_gets_the_power_asked_for_under_red_signals_and_the_flash_light(direction):
    table = table_with()
    table.drive(70, direction, wait=1.5)
    assert {each.duty for each in table.log[-800:]} == {70}
    assert table.turntable.angle * direction > 1
    assert (table.aspect, table.status.flags_02) == ("red", ACTIVE | TURNING)
    assert any(each.flash for each in table.log)


def test_the_power_changes_under_way_and_0_halts():
    table = table_with()
    duties = []
    for duty in (60, 110, 0, 80):
        table.drive(duty)
        duties.append(table.log[-1].duty)
    assert duties == [60, 110, 0, 80]


@pytest.mark.parametrize("load_control", [False, True])
def test_a_held_motor_is_pushed_only_with_load_control(load_control):
    table = table_with(PB1=0x86)
    table.drive(50, load_control=load_control, wait=1.5)
    table.turntable.is_jammed = True
    table.run(0.3)
    assert (max(each.duty for each in table.log[-200:]) > 60) == load_control


@pytest.mark.parametrize(("direction", "position"), [(RIGHT, 4), (LEFT, 46)])
def test_marks_are_counted_and_the_bridge_ends_red_between_them(direction, position):
    table = table_with()
    table.drive(100, direction)
    table.reach_angle(24)
    table.halt()
    table.run(0.5)
    assert (table.status.position, table.status.errors_02, table.aspect) == (position, 0, "red")
    assert not any(each.flags & DONE for each in table.log)


@pytest.mark.parametrize("degrees", [6.45, 6.6, 7.65, 7.8])
@pytest.mark.parametrize(("target", "direction"), [(1, LEFT), (3, RIGHT)])
def test_the_count_holds_wherever_it_stopped_on_a_mark_and_through_a_restart(degrees, target, direction):
    table = table_with()
    table.drive(60)
    table.reach_angle(degrees)
    table.halt()
    table.restart_bridge()
    table.run(0.4)
    table.move(target, direction)
    assert table.has_arrived_at(target)


@pytest.mark.parametrize("degrees", [7.3, 9])
@pytest.mark.parametrize("direction", [LEFT, RIGHT])
def test_go_to_the_reported_position_centres_the_bridge_without_a_full_turn(degrees, direction):
    table = table_with()
    table.drive(60)
    table.reach_angle(degrees)
    table.halt()
    table.move(2, direction)
    assert table.has_arrived_at(2)
    assert table.turntable.angle == pytest.approx(7.5, abs=0.15)


@pytest.mark.parametrize(("degrees", "error"), [(0, E5), (3, E8)])
def test_a_jam_ends_it(degrees, error):
    table = table_with(TG=30)
    table.turntable.is_jammed = not degrees
    table.drive(90)
    table.reach_angle(degrees)
    table.turntable.is_jammed = True
    table.settle(5)
    assert (table.status.errors_02, table.turntable.duty, table.aspect) == (error, 0, "red")


def test_it_ends_by_itself_after_30_s():
    table = table_with()
    table.drive(70)
    table.settle(35)
    assert table.stays_idle()
    assert sum(1 for each in table.log if each.duty) == pytest.approx(30_000, abs=20)


def test_it_ends_a_second_after_the_wire_is_cut():
    table = table_with()
    table.drive(70)
    table.is_wire_cut = True
    table.run(1.1)
    assert table.turntable.duty == 0


def test_it_waits_for_the_end_of_done():
    table = table_with()
    table.start(2)
    table.reach(16)
    table.run_until(lambda: table.status.is_done, 1)
    table.drive(90, wait=2)
    assert table.turntable.duty
    assert not any(each.flags & ACTIVE and each.flags & DONE for each in table.log)


def test_it_is_refused_with_e4_while_the_number_of_positions_makes_no_sense():
    table = table_with(dips=[1], AP=0)
    table.drive(90, LEFT, wait=1)
    assert (table.status.errors_02 & E4, table.turntable.angle) == (E4, 0)


def test_it_does_not_count_a_position_beyond_the_table_into_a_believed_one():
    table = table_with(position=30, dips=[1])
    table.drive(100, wait=3)
    table.halt()
    assert table.status.errors_02 == UNKNOWN
