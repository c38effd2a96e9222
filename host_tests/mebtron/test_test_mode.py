"""Sections 2.3 and 4."""

import itertools

import pytest

AT_REST = {"address": 0, "data": None, "read": 1, "write": 1, "reset": 0}
TESTS = {
    "T2:0": ("Ausgabe-Test Daten: 0", {"data": 0}),
    "T2:255": ("Ausgabe-Test Daten: 255", {"data": 255}),
    "T3:170": ("Ausgabe-Test Adressen: 170", {"address": 170}),
    "T4": ("Eingabe-Test Daten: 255", {}),
    "T5:0": ("Test der Reset-Leitung: 0", {}),
    "T5:1": ("Test der Reset-Leitung: 1", {"reset": 1}),
    "T6": ("Eingabe-Test Status:0111", {}),
    "T7:0": ("Test der Read-Leitung: 0", {"read": 0}),
    "T7:1": ("Test der Read-Leitung: 1", {}),
    "T8:0": ("Test der Write-Leitung: 0", {"write": 0}),
    "T8:1": ("Test der Write-Leitung: 1", {}),
    "T0": ("Test-Modus aus!", {}),
}


def levels(pc):
    bus = pc.interface.bus
    return {
        "address": bus.address,
        "data": bus.data,
        "read": int(not bus.is_reading),
        "write": int(not bus.is_writing),
        "reset": int(not pc.cards.is_in_reset),
    }


@pytest.mark.parametrize("line", TESTS)
def test_a_test_answers_and_holds_its_lines_with_no_watchdog(pc, line):
    answer, changed = TESTS[line]
    assert pc.ask("G3", line) + pc.wait(1200) == ["Test-Modus ein!", answer]
    assert levels(pc) == AT_REST | changed


def test_any_test_ends_any_other(pc):
    for first, second in itertools.product(TESTS, repeat=2):
        assert pc.ask(first, second) == [TESTS[first][0], TESTS[second][0]]
        assert levels(pc) == AT_REST | TESTS[second][1]


def test_a_test_command_enters_test_mode_without_g3_and_t0_leaves_it(pc):
    assert pc.ask("T3:1", "G1:0:9", "T0")[1] == "Fehler: G1 nicht im Test-Modus"
    pc.start()


def test_t4_reports_each_change_of_the_data_lines_until_it_is_ended(pc):
    pc.ask("T4")
    for value in (0, 90):
        pc.interface.bus.outside_data = value
        assert pc.wait(50) == [f"Eingabe-Test Daten: {value}"]
    pc.ask("T0", "G3")
    pc.interface.bus.outside_data = 1
    assert pc.wait(50) == []


def test_t6_follows_the_status_lines(pc):
    pc.cards.overheat.is_closed = True
    assert pc.ask("T6") == ["Eingabe-Test Status:0011"]
    pc.cards.emergency_stop.is_closed = True
    assert pc.wait(50) == ["Eingabe-Test Status:0010"]


@pytest.mark.parametrize("line", ["T2:256", "T3:256", "T5:2", "T7:2", "T8:2"])
def test_a_value_that_does_not_fit_gets_a_warning_and_the_last_test_goes_on(pc, line):
    assert pc.ask("T3:9", line)[1:] == [f"Fehler: {line}"]
    assert levels(pc) == AT_REST | {"address": 9}
