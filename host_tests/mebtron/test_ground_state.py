"""Sections 1 and 2."""

import pytest

from host_tests.support.mebtron import STARTED, STOPPED


def test_the_interface_starts_silent_with_the_bus_in_reset_and_no_watchdog(pc):
    pc.cards.occupancy[1] = 1
    pc.cards.short_circuit.is_closed = True
    assert pc.wait(1500) == []
    assert pc.cards.is_in_reset


def test_g1_has_no_answer_and_g2_starts_normal_operation_however_late(pc):
    assert pc.ask("G1:0:49") + pc.wait(1500) == []
    assert pc.cards.is_in_reset
    assert pc.ask("G2:50:149") == STARTED
    assert not pc.cards.is_in_reset


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        (["G1:5:5"], "G1-1: 5: 5"),
        (["G1:6:5"], "G1-1: 6: 5"),
        (["G1:0:50"], "G1-2: 0: 50"),
        (["G1:0:65535"], "G1-2: 0: 65535"),
        (["G1:0:9", "G2:9:20"], "G2-1: 9: 20"),
        (["G1:0:9", "G2:20:19"], "G2-2: 20: 19"),
        (["G1:0:9", "G2:20:150"], "G2-3: 20: 150"),
        (["G2:50:60"], "Fehler: G2 ohne G1"),
    ],
)
def test_implausible_addresses_get_their_warning_and_leave_the_reset(pc, lines, warning):
    assert pc.ask(*lines) == [warning]
    assert pc.cards.is_in_reset


@pytest.mark.parametrize(("one_way", "two_way"), [("0:1", "2:2"), ("48:49", "149:149")])
def test_the_limits_themselves_are_plausible(pc, one_way, two_way):
    assert pc.ask(f"G1:{one_way}", f"G2:{two_way}") == STARTED


def test_a_refused_g1_takes_back_the_one_before_it(pc):
    assert pc.ask("G1:0:9", "G1:0:50", "G2:50:60") == ["G1-2: 0: 50", "Fehler: G2 ohne G1"]


def test_a_refused_g2_may_be_repeated_alone(pc):
    assert pc.ask("G1:0:9", "G2:5:6", "G2:10:11") == ["G2-1: 5: 6", *STARTED]


def test_after_a_reset_both_pairs_are_needed_again(running):
    assert running.ask("N6", "G2:50:149") == ["Reset verarbeiten", STOPPED, "Fehler: G2 ohne G1"]


def test_every_throttle_is_set_to_0_before_the_reset_ends(pc):
    writes = []
    pc.cards.write = lambda *write: writes.append((*write, pc.cards.is_in_reset))
    pc.start("3:4", "60:61")
    assert writes == [(3, 0, True), (4, 0, True), (60, 0, True), (61, 0, True)]


G = ["G1:0:9", "G2:10:11", "G3"]
N = ["N1:1:1", "N2:101:16", "N3:200:1", "N4", "N6", "N7", "N8"]
T = ["T0", "T2:1", "T3:1", "T4", "T5:0", "T6", "T7:0", "T8:0"]


@pytest.mark.parametrize(
    ("way_in", "lines", "state"),
    [
        ([], N, "Grundzustand"),
        (["G1:0:49", "G2:50:149"], G + T, "Normalbetrieb"),
        (["G3"], G + N, "Test-Modus"),
    ],
)
def test_each_state_refuses_the_commands_of_the_others(pc, way_in, lines, state):
    pc.ask(*way_in)
    for line in lines:
        assert pc.ask(line) == [f"Fehler: {line[:2]} nicht im {state}"]
    assert pc.cards.is_in_reset == (state != "Normalbetrieb")
    assert pc.outputs() == {}


def test_the_dummy_is_silent_in_every_state_and_may_come_between_g1_and_g2(pc):
    answers = pc.ask("N5", "G3", "N5", "T0", "G1:0:9", "N5", "G2:10:11", "N5")
    assert answers == ["Test-Modus ein!", "Test-Modus aus!", *STARTED]
