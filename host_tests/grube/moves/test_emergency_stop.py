import itertools

import pytest

from host_tests.support import rail
from host_tests.support.pit import ABORTED, E1, GO, GO_BIT, NOT_ALIGNED, RED


def by_packet(table):
    table.play([*rail.dcc_packet_levels(bytes.fromhex("BF 86 39")), 58, 58], wait=0)


def by_input(table):
    table.emergency_stop.is_closed = True
    table.run(0.005)
    table.emergency_stop.is_closed = False


def drive(table):
    table.send("A0 7F 81")
    table.run_until(lambda: table.turntable.angle > 2.5, 5)


def move(table):
    table.start_long_move()


both_stops = pytest.mark.parametrize("stop", [by_packet, by_input])


@both_stops
@pytest.mark.parametrize("start", [move, drive])
def test_it_cuts_the_motor_between_two_marks_for_good(table, start, stop):
    start(table)
    stop(table)
    table.run(0.02 if table.pit.link.is_fast else 0.09)  # there, the exchange under way ends first
    assert table.turntable.duty == 0
    table.run(1.4)  # the run-down from full power
    assert table.stays_idle(0.5)
    assert table.turntable.angle < 6
    assert (table.status.errors_01, table.status.flags_01 & GO_BIT) == (ABORTED | NOT_ALIGNED, 0)


def test_f_no_abort_does_not_hold_it_off_and_the_next_move_arrives(table):
    table.write_pit({0x32: 0x05})
    table.start_long_move()
    by_packet(table)
    table.run_until(lambda: not table.status.is_active, 2)
    table.send("C4 02 00", GO)
    table.finish_move()
    assert table.turntable.angle == pytest.approx(7.5, abs=0.5)


@pytest.mark.parametrize("delay_ms", [5, 20, 70, 150, 250])
def test_it_calls_off_a_move_that_has_not_begun(table, delay_ms):
    table.send("C4 05 00", GO, wait=delay_ms / 1000)
    by_input(table)
    table.run(1.5)
    assert table.turntable.angle == 0


def test_while_the_input_is_closed_nothing_starts_and_nothing_is_kept(table):
    table.emergency_stop.is_closed = True
    table.send("C4 05 00", GO, "A0 7F 81")
    table.press(226, RED)
    table.emergency_stop.is_closed = False
    assert table.stays_idle(0.5)
    assert table.pit_counts()["REFUSED"] == 3
    table.send(GO)
    assert table.started_for() == 5


def test_lost_frames_only_delay_it(table):
    table.start_long_move()
    numbers = itertools.count()
    table.is_lost = lambda _frame: next(numbers) < 2
    by_input(table)
    table.run(0.08 if table.pit.link.is_fast else 0.75)
    assert table.turntable.duty == 0
    assert table.turntable.degrees_from_mark != pytest.approx(0, abs=0.5)


def test_it_reaches_a_bridge_that_the_pit_cannot_hear(table):
    table.start_long_move()
    table.is_lost = lambda _frame: table.frames[-1][0] == "bridge"
    table.run_until(lambda: table.status.errors_01 & E1, 2)
    table.run(0.05)
    assert table.turntable.duty
    by_packet(table)
    table.run(0.25)
    assert table.turntable.duty == 0


@both_stops
def test_it_works_before_a_restarted_pit_knows_of_the_move(table, stop):
    table.start_long_move()
    table.stall(table.pit, 0.1)
    table.restart_pit()
    stop(table)
    table.run(0.25)
    assert table.turntable.duty == 0
