"""The bridge does not end at a wrong track under white signals, whatever it is told or its inputs show."""

import functools

import pytest

from host_tests.support.bridge import E2, E6, LEFT, RIGHT, UNKNOWN, calibrated_table, table_with

STEP = 7.5


def told_10_at(degrees, make=table_with):
    """A lost bridge that far to the right of track 10."""
    table = make(position=10)
    table.turntable.angle += 3
    table.run(1)
    assert table.status.errors_02 == UNKNOWN
    table.turntable.angle += degrees - 3
    table.set(PP=9)
    table.run(0.3)
    return table


@pytest.mark.parametrize(("target", "direction"), [(12, RIGHT), (9, LEFT), (10, RIGHT), (10, LEFT)])
@pytest.mark.parametrize("degrees", [-0.9, -0.75, -0.65, 0.75, 3.2])
def test_a_position_that_is_told_beside_a_mark_names_that_mark(degrees, target, direction):
    table = told_10_at(degrees)
    samples = table.move(target, direction)
    assert table.has_arrived_at(target)
    assert max(abs(each.angle - 9 * STEP) for each in samples) < 2.5 * STEP


@pytest.mark.parametrize("direction", [LEFT, RIGHT])
@pytest.mark.parametrize("degrees", [-1.5, -3.5])
def test_where_it_could_mean_either_mark_the_bridge_stops_on_one_and_is_lost_again(degrees, direction):
    table = told_10_at(degrees)
    table.move(10 + 4 * direction, direction)
    assert (table.status.errors_02, table.aspect) == (UNKNOWN, "red")
    assert abs(table.turntable.degrees_from_mark) < 0.15


def test_such_a_position_outlasts_a_restart_and_a_calibrated_bridge_checks_it_too():
    table = told_10_at(-0.75, calibrated_table)
    table.restart_bridge()
    table.run(0.4)
    table.move(11)
    assert table.has_arrived_at(11)


@pytest.mark.parametrize("command", ["C1 00 40", "direct drive"])
def test_a_run_that_ends_before_the_check_loses_it(command):
    table = told_10_at(-0.75)
    if command == "direct drive":
        table.drive(60, wait=1)
    else:
        table.start(12)
        table.reach(9)
    table.send("C1 00 40")
    table.settle()
    assert (table.status.errors_02, table.aspect) == (UNKNOWN, "red")


def test_a_nudge_that_leaves_the_bridge_on_its_mark_is_mended_by_a_move_to_the_same_track():
    table = table_with(position=10)
    table.turntable.angle += 0.4
    table.run(1.1)
    assert (table.status.errors_02, table.aspect) == (0, "red")
    table.move(10)
    assert table.has_arrived_at(10)


@pytest.mark.parametrize(("degrees", "errors"), [(0.35, 0), (3, UNKNOWN)])
def test_a_push_with_the_power_off_is_seen_before_any_white(degrees, errors):
    table = table_with()
    table.move(2)
    table.restart_bridge()
    table.turntable.angle += degrees
    first = len(table.log)
    table.run(1)
    assert (any(each.white for each in table.log[first:]), table.status.errors_02) == (False, errors)


def test_a_position_that_was_told_on_a_dim_mark_holds_once_the_thresholds_suit_it():
    table = told_10_at(0)
    table.turntable.sensor.mark_volts = 3.5
    table.set(PP=9)
    table.run(1)
    table.set(VM=205, VC=198)
    table.run(1)
    assert table.status.errors_02 == 0


def test_a_push_on_to_a_mark_after_the_position_was_told_between_two_loses_it():
    table = told_10_at(3)
    table.run(1)
    table.restart_bridge()
    table.turntable.angle = 10 * STEP
    table.run(1)
    assert table.status.errors_02 == UNKNOWN


@pytest.mark.parametrize(
    ("told", "degrees", "target", "direction"), [(48, -1.5, 4, RIGHT), (2, -0.8, 2, LEFT)]
)
def test_a_magnet_that_is_met_during_the_check_settles_it(told, degrees, target, direction):
    table = table_with(position=told)
    table.turntable.has_magnet = True
    table.turntable.angle += degrees
    table.run(1)
    table.set(PP=told - 1)
    table.run(0.3)
    samples = table.move(target, direction)
    assert table.has_arrived_at(target)
    assert max(abs(each.angle - samples[0].angle) for each in samples) < 5 * STEP


@pytest.mark.parametrize("room_light_volts", [0, 1.1])
def test_a_bridge_that_is_pushed_slowly_to_the_next_mark_stays_red(room_light_volts):
    table = table_with()
    table.turntable.sensor.stray_light_volts = room_light_volts
    for _ in range(75):
        table.turntable.angle += 0.1
        table.run(0.02)
    table.run(2)
    assert (table.status.errors_02, table.aspect) == (UNKNOWN, "red")


def test_a_push_in_the_closing_horn_ends_white_and_there_is_no_done():
    table = table_with(T3=40)
    table.start(2)
    table.reach(15)
    table.turntable.angle += 0.4
    table.run(1)
    assert table.aspect == "red"
    table.settle()
    assert not any(each.flags & 0x40 for each in table.log)


def test_a_push_while_the_departure_goes_to_flash_loses_the_position():
    def write_and_push(name, data, write):
        write(name, data)
        if name.startswith("buehne") and table.state == 6:
            table.turntable.angle -= 1

    table = table_with()
    table.files.write = functools.partial(write_and_push, write=table.files.write)
    table.move(3)
    assert (table.status.errors_02 & UNKNOWN, table.aspect) == (UNKNOWN, "red")


def test_room_light_that_comes_and_goes_leaves_a_resting_bridge_white():
    table = table_with()
    first = len(table.log)
    for index in range(12):
        table.turntable.sensor.stray_light_volts = index % 2
        table.run(0.83 + 0.007 * index)
    assert min(each.white for each in table.log[first:]) > 0.99


def test_a_blinded_sensor_at_rest_means_red_only_while_it_lasts():
    table = table_with()
    aspects = []
    for volts in (4.5, 0):
        table.turntable.sensor.stray_light_volts = volts
        table.run(1.2)
        aspects.append(table.aspect)
    assert (aspects, table.status.errors_02) == (["red", "white"], 0)


def hall_low(table, from_degrees, milliseconds):
    table.reach_angle(from_degrees)
    table.bridge._travel.hall.value = lambda: 0
    table.run(milliseconds / 1000)
    del table.bridge._travel.hall.value


@pytest.mark.parametrize("milliseconds", [4, 20, 60])
@pytest.mark.parametrize("degrees", [21.9, 22.4, 37.1])
def test_a_spike_on_the_hall_input_names_no_mark(degrees, milliseconds):
    table = table_with()
    table.start(6)
    hall_low(table, degrees, milliseconds)
    table.settle()
    assert table.has_arrived_at(6)


@pytest.mark.parametrize("degrees", [10, 19])
def test_a_hall_input_that_sticks_under_way_names_no_mark(degrees):
    table = table_with()
    table.start(4)
    hall_low(table, degrees, 25_000)
    assert table.has_arrived_at(4)


def spike(table, volts, milliseconds):
    table.turntable.sensor.volts = lambda *_: volts
    table.run(milliseconds / 1000)
    del table.turntable.sensor.volts


@pytest.mark.parametrize("volts", [0, 2.5, 5.1])
def test_spikes_of_4_ms_on_the_sensor_change_nothing(volts):
    table = table_with()
    table.start(4)
    while table.state or not table.turntable.angle:
        table.run(0.037)
        spike(table, volts, 4)
    table.settle()
    assert table.has_arrived_at(4)


@pytest.mark.parametrize("milliseconds", [8, 30])
def test_a_longer_flash_at_full_speed_is_a_fault_and_no_mark(milliseconds):
    table = table_with()
    table.start(6)
    table.reach_angle(12)
    spike(table, 1.7, milliseconds)
    table.settle()
    assert (table.status.errors_02, table.aspect) == (E6 | UNKNOWN, "red")


def test_the_converters_offset_is_no_motor_current():
    currents = []
    for volts in (0, 0.06):
        table = table_with()
        table.turntable.adc_offset_volts = volts
        table.drive(70, wait=1.5)
        currents.append(table.status.current)
        table.turntable.is_motor_open = True
        table.settle(2)
        assert table.status.errors_02 == E2
    assert currents[1] == pytest.approx(currents[0], abs=1)
