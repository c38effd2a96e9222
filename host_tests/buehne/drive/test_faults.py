"""E2 to E8 (5.1), provoked in the model, and the ways back."""

import pytest

from host_tests.support.bridge import (
    DONE,
    E2,
    E3,
    E4,
    E5,
    E6,
    E7,
    E8,
    LEFT,
    UNKNOWN,
    calibrated_table,
    table_with,
)
from host_tests.support.pit import E1

FAULTS = {
    "open": lambda model, is_on: setattr(model, "is_motor_open", is_on),
    "short": lambda model, is_on: setattr(model, "is_motor_shorted", is_on),
    "jam": lambda model, is_on: setattr(model, "is_jammed", is_on),
    "blinded": lambda model, is_on: setattr(model.sensor, "stray_light_volts", 4.5 * is_on),
    "never dark": lambda model, is_on: setattr(model.sensor, "dark_volts", 3.2 if is_on else 4.5),
    "dirty": lambda model, is_on: setattr(model.sensor, "dirt", 0.9 * is_on),
}
AT_START, FAST, CRAWLING, SEARCHING = 0, 10, 18, 22.1  # degrees, on the way to position 4


def assert_stopped(table, errors):
    table.settle()
    assert (table.status.errors_02, table.turntable.duty, table.aspect) == (errors, 0, "red")
    assert not any(each.flags & DONE for each in table.log)
    assert table.log[-1].sound.hex(" ") == "24 00 60 00"


def assert_comes_back(table, target):
    """With the position unknown, the bridge is put on the nearest track first."""
    if table.status.errors_02 & UNKNOWN:
        table.start(target)
        assert table.stays_idle(0.5)
        table.turntable.angle -= table.turntable.degrees_from_mark
        table.set(PP=table.turntable.position - 1)
        table.run(0.4)
    table.move(target, LEFT if table.turntable.position > target else 1)
    assert table.has_arrived_at(target)


@pytest.mark.parametrize(
    ("fault", "degrees", "errors"),
    [
        *(("open", degrees, E2) for degrees in (AT_START, FAST, CRAWLING, SEARCHING)),
        *(("short", degrees, E3) for degrees in (AT_START, FAST, SEARCHING)),
        ("jam", AT_START, E5),
        *(("jam", degrees, E8) for degrees in (FAST, CRAWLING, SEARCHING)),
        ("blinded", AT_START, E6),
        ("blinded", FAST, E6 | UNKNOWN),
        ("never dark", AT_START, E7 | UNKNOWN),
        ("dirty", AT_START, E8 | UNKNOWN),
        ("dirty", FAST, E8 | UNKNOWN),
    ],
)
def test_a_fault_stops_the_motor_leaves_red_is_reported_and_has_a_way_back(fault, degrees, errors):
    table = table_with()
    table.start(4)
    table.reach(6)
    table.reach_angle(degrees)
    FAULTS[fault](table.turntable, True)
    assert_stopped(table, errors)
    FAULTS[fault](table.turntable, False)
    assert_comes_back(table, 4)


@pytest.mark.parametrize("degrees", [FAST, CRAWLING, SEARCHING])
@pytest.mark.parametrize(("fault", "errors"), [("open", E2), ("jam", E8)])
def test_calibrated_load_control_hides_no_fault(fault, degrees, errors):
    table = calibrated_table()
    table.start(4)
    table.reach_angle(degrees)
    FAULTS[fault](table.turntable, True)
    assert_stopped(table, errors)


def test_a_short_loses_its_power_within_15_ms():
    table = table_with()
    table.start(4)
    table.reach_angle(FAST)
    table.turntable.is_motor_shorted = True
    table.run(0.015)
    assert table.turntable.duty == 0


@pytest.mark.parametrize("degrees", [6.93, 6.94, 6.95, 7.2])
def test_a_jam_on_the_flank_of_the_last_mark_is_not_taken_for_its_middle(degrees):
    table = table_with()
    table.start(2)
    table.reach_angle(degrees)
    table.turntable.is_jammed = True
    assert_stopped(table, E8)


@pytest.mark.parametrize(
    "cells",
    [
        {"VC": 170},
        {"V1L": 49},
        {"V1R": 49},
        *({name: 0} for name in ("V2L", "V2R", "FS", "FBL", "FBR", "TF", "TG", "ID")),
    ],
    ids=str,
)
def test_contradictory_cells_are_e4_and_the_motor_never_starts(cells):
    table = table_with(**cells)
    table.move(2)
    assert_stopped(table, E4)
    assert not any(each.duty for each in table.log)


def test_cells_spoilt_while_the_horn_sounds_are_e4_until_they_are_mended():
    table = table_with(T2=20)
    table.start(2)
    table.reach(5)
    table.set(V2R=0)
    assert_stopped(table, E4)
    table.set(V2R=50)
    assert_comes_back(table, 2)


def test_a_bridge_that_cannot_note_its_departure_stays_with_e4():
    def refuse(_name, _data):
        raise OSError

    table = table_with()
    table.files.write = refuse
    table.move(2)
    assert_stopped(table, E4)
    assert table.turntable.angle == 0


def test_a_bridge_pushed_off_its_mark_does_not_set_off():
    table = table_with()
    table.turntable.angle = 3
    table.move(2)
    assert_stopped(table, E8 | UNKNOWN)
    assert table.turntable.angle == 3


@pytest.mark.parametrize("state", [7, 9, 11])
def test_a_power_cut_in_mid_move_leaves_the_position_unknown(state):
    table = table_with()
    table.start(2)
    table.reach(state)
    table.restart_bridge()
    assert_stopped(table, UNKNOWN)
    assert_comes_back(table, 3)


@pytest.mark.parametrize(("state", "position"), [(5, 1), (12, 2)])
def test_a_power_cut_before_or_after_the_motor_runs_keeps_the_position(state, position):
    table = table_with()
    table.start(2)
    table.reach(state)
    table.restart_bridge()
    table.settle()
    assert table.stays_idle()
    assert table.has_arrived_at(position)


def test_with_the_wire_cut_under_way_the_bridge_stops_at_a_track_and_stays():
    table = table_with()
    table.start(20)
    table.reach_angle(FAST)
    table.is_wire_cut = True
    table.reach(0)
    assert table.status.errors_01 & E1
    table.is_wire_cut = False
    table.settle()
    assert table.stays_idle()
    assert (table.turntable.position, table.aspect, table.status.errors_01 & E1) == (4, "red", E1)
    table.start(4)
    assert table.stays_idle()
    assert table.has_arrived_at(4)
    assert not table.status.errors_01 & E1
