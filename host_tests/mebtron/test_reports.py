"""Section 5."""

import pytest

from host_tests.support.mebtron import GARBLED, RUNNING, STARTED, STOPPED


@pytest.mark.parametrize(
    ("line", "status"),
    [("overheat", "1 0 1 1"), ("short_circuit", "1 1 0 1"), ("emergency_stop", "1 1 1 0")],
)
def test_each_change_of_a_status_line_is_reported_once(running, line, status):
    getattr(running.cards, line).is_closed = True
    assert running.wait(100) == [f"Status: {status}"]
    getattr(running.cards, line).is_closed = False
    assert running.wait(100) == [RUNNING]


@pytest.mark.parametrize("address", [0, 15, 16, 49, 50, 149])
def test_each_change_of_occupancy_is_reported_once_and_within_50_ms(running, address):
    for value in (129, 1, 0):
        running.cards.occupancy[address] = value
        assert running.wait(40) == [f"GBM: {address} : {value}"]
    assert running.wait(200) == []


def test_only_the_throttles_addresses_are_read(pc):
    read = set()
    pc.cards.read = lambda address: read.add(address) or 0
    pc.start("2:4", "60:61").wait(100)
    assert read == {2, 3, 4, 60, 61}


def test_each_start_reports_what_is_occupied(pc):
    pc.cards.occupancy[3] = 2
    for _ in range(2):
        assert pc.ask("G1:0:9", "G2:10:11") == [*STARTED, "GBM: 3 : 2"]
        pc.ask("N6")


def test_a_busy_wire_loses_no_report_not_even_of_a_short_visit(running):
    running.ask("N7")
    running.cards.occupancy = dict.fromkeys(range(150), 255)
    running.interface.run_ms(50)
    running.cards.occupancy = dict.fromkeys(range(150), 0)
    lines = running.wait(0)
    assert sorted(lines[:150]) == sorted(f"GBM: {address} : 255" for address in range(150))
    assert sorted(lines[150:]) == sorted(f"GBM: {address} : 0" for address in range(150))


def test_the_status_overtakes_waiting_occupancy_reports(running):
    running.cards.occupancy = dict.fromkeys(range(150), 255)
    running.interface.run_ms(50)
    running.cards.short_circuit.is_closed = True
    running.interface.run_ms(50)
    assert b"Status: 1 1 0 1\r\n" in running.interface.take_output()


def test_a_flood_of_warnings_holds_up_no_command_and_cuts_no_line(running):
    lines = running.send(b"x\r" * 300 + b"N6\r")
    assert lines[-2:] == ["Reset verarbeiten", STOPPED]
    assert set(lines[:-2]) == {GARBLED}


def test_a_reset_is_reported_even_if_the_wire_has_no_room_at_the_time(running):
    lines = running.send(b"N8\r" * 200 + b"N6\r")
    assert lines[-1] == STOPPED
    assert set(lines[:-1]) <= {"Timer1 ein", "Reset verarbeiten"}
