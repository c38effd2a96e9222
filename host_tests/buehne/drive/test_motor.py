"""Speeds, load control, the minimum search and the relay."""

import pytest

from host_tests.support.bridge import E4, LEFT, RIGHT, calibrated_table, changes, during, table_with


def test_a_move_boosts_ramps_up_by_single_steps_and_takes_the_last_step_slowly():
    samples = table_with(PB1=0x86, TB=3).move(5)
    assert changes(each.duty for each in samples) == [0, 50, 62, *range(50, 127), 50, 0]
    assert {each.duty for each in during(samples, 8, 9, 10) if each.angle > 22.5} == {50}


def test_a_single_step_is_slow_throughout():
    assert changes(each.duty for each in table_with(PB1=0x86).move(2)) == [0, 50, 62, 50, 0]


def test_the_boost_ends_early_once_the_mark_is_left():
    boost = during(table_with(TB=255).move(2), 7)
    assert boost[-1].angle < 1


def crawl_ms(table, load, volts=18.0):
    table.turntable.load, table.turntable.supply_volts = load, volts
    return len(during(table.move(2), 9))


def test_load_control_takes_a_heavy_locomotive_along_more_briskly():
    cells = {"IR": 60, "TG": 255}
    assert crawl_ms(table_with(**cells), 1) < 0.9 * crawl_ms(table_with(PB1=0x86, **cells), 1)


@pytest.mark.parametrize(("load", "volts"), [(1, 16.2), (0, 19.8)])
def test_a_calibrated_crawl_keeps_its_speed_within_a_quarter(load, volts):
    usual = crawl_ms(calibrated_table(), 0)
    assert crawl_ms(calibrated_table(), load, volts) == pytest.approx(usual, rel=0.25)


@pytest.mark.parametrize("direction", [LEFT, RIGHT])
@pytest.mark.parametrize("volts", [1.3, 2.5])
def test_the_search_finds_the_middle_of_a_bright_or_a_dull_mark(direction, volts):
    table = table_with(position=10)
    table.turntable.sensor.mark_volts = volts
    table.move(10 + direction, direction)
    assert table.has_arrived_at(10 + direction)


@pytest.mark.parametrize("cells", [{"FBR": 7}, {"motor": "mashima-open"}])
def test_a_bridge_that_overruns_the_middle_stays_red_with_e4(cells):
    table = table_with(**cells)
    table.move(2)
    assert table.turntable.degrees_from_mark > 0.2
    assert (table.status.errors_02, table.aspect) == (E4, "red")


@pytest.mark.parametrize("pause_s", [0.0, 0.15])
def test_the_relay_and_the_flash_wait_for_a_motor_that_coasts_long(pause_s):
    table = table_with(motor="mashima-open", V2L=127, V2R=127, V1L=127, V1R=127)
    table.turntable.supply_volts = 19.8
    table.drive(127, wait=1.5)
    table.drive(1, wait=pause_s)
    table.drive(127, LEFT, wait=0.3)
    table.run_until(lambda: table.turntable.is_relay_on, 3)
    assert table.turntable.relay_switches_under_power == 0


def test_the_motor_waits_for_the_relay_to_settle():
    table = table_with(**dict.fromkeys(("VD", "T1", "T2", "T4"), 0))
    table.start(48, LEFT)
    table.run_until(lambda: table.turntable.is_relay_on, 2)
    table.run(0.03)
    assert not any(each.duty for each in table.log)
