"""Sections 3.1 to 3.6, and the table of addresses."""

import pytest

from host_tests.support.mebtron import RUNNING, STOPPED


@pytest.mark.parametrize(
    ("number", "address", "byte"),
    [
        *((1, 0, 0x0F), (2, 0, 0xF0), (3, 1, 0x0F), (4, 1, 0xF0)),
        *((97, 48, 0x0F), (98, 48, 0xF0), (99, 49, 0x0F), (100, 49, 0xF0)),
        *((101, 50, 0x0F), (102, 51, 0x0F), (199, 148, 0x0F), (200, 149, 0x0F)),
    ],
)
def test_throttles_are_numbered_as_in_the_table(running, number, address, byte):
    assert running.ask(f"N1:{number}:30") == []
    assert running.outputs() == {address: byte}


def test_numbers_count_from_the_lowest_addresses_and_skip_the_gap(pc):
    pc.start("4:6", "60:61")
    assert pc.ask("N1:1:2", "N1:6:4", "N1:7:6", "N1:8:8", "N1:9:2") == ["N1-2: 9: 2"]
    assert pc.outputs() == {4: 0x01, 6: 0x20, 60: 0x03, 61: 0x04}


@pytest.mark.parametrize(("speed", "step"), [(0, 0), (1, 1), (2, 1), (3, 2), (12, 6), (29, 15), (30, 15)])
def test_a_speed_is_halved_and_rounded_up(running, speed, step):
    running.ask("N1:1:20", f"N1:1:{speed}")
    assert running.cards.throttles[0].speeds == (step, 0)


def test_two_throttles_at_one_address_keep_each_others_speed(running):
    running.ask("N1:5:12", "N1:6:30", "N1:5:2")
    assert running.outputs() == {2: 0xF1}


def test_voltage_and_speed_are_written_together_in_either_order(running):
    assert running.ask("N1:101:12", "N2:101:176", "N2:200:112", "N1:200:30", "N2:200:16") == []
    assert running.outputs() == {50: 0xB6, 149: 0x1F}


def test_outputs_take_any_byte_above_the_last_throttle(running):
    assert running.ask("N3:150:255", "N3:255:3") == []
    assert running.outputs() == {150: 255, 255: 3}


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("N1:0:5", "N1-1: 0: 5"),
        ("N1:201:5", "N1-2: 201: 5"),
        ("N1:257:5", "N1-2: 257: 5"),
        ("N1:1:31", "N1-3: 1: 31"),
        ("N3:149:1", "N3:149:1"),
        ("N3:0:1", "N3:0:1"),
        ("N3:256:1", "N3:256:1"),
        ("N3:150:256", "N3:150:256"),
    ],
)
def test_an_implausible_n1_or_n3_gets_its_warning_and_the_trains_run_on(running, line, warning):
    assert running.ask("N1:1:12", line) == [warning]
    assert running.outputs() == {0: 6}


@pytest.mark.parametrize("values", ["100:16", "201:16", "101:1", "101:2", "101:4", "101:24", "101:256"])
def test_an_implausible_n2_gets_its_warning_and_a_reset(running, values):
    assert running.ask("N1:1:12", f"N2:{values}") == [f"Fehler: N2:{values}", STOPPED]
    assert running.cards.is_in_reset


def test_n4_is_answered_each_time(running):
    assert running.ask("N4", "N4") == [RUNNING, RUNNING]


def test_n6_stops_the_trains_and_leaves_the_turnouts(running):
    assert running.ask("N1:1:12", "N3:150:1", "N6") == ["Reset verarbeiten", STOPPED]
    assert running.outputs() == {150: 1}


def test_no_speed_comes_back_after_a_reset(running):
    running.ask("N1:1:12", "N1:101:12", "N6")
    running.start().ask("N1:2:2", "N2:101:16")
    assert running.outputs() == {0: 0x10, 50: 0x10}
