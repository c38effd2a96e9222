"""Pit.halt_bridge: the loop calls it every 20 ms when the pit has hung or crashed."""

import pytest

from host_tests.support import rail
from host_tests.support.pit import ABORTED, GO, RED

HALT = "A8 00 A8"


def fail(table, alarms=4):
    table.pit.poll = lambda _now: None
    for _ in range(alarms):
        table.pit.halt_bridge()
        table.run(0.02)


@pytest.mark.parametrize("delay_ms", [0, 17, 34])
def test_the_motor_is_cut_wherever_the_exchange_stood(table, delay_ms):
    table.start_long_move()
    table.run(delay_ms / 1000)
    fail(table)
    assert table.turntable.duty == 0


def test_direct_drive_is_cut_too(fast):
    fast.send("A0 50 81")
    fast.run_until(lambda: fast.turntable.duty, 2)
    fail(fast)
    assert fast.turntable.duty == 0


def test_a_pit_that_comes_back_shows_the_abort_and_resumes_nothing(fast):
    fast.start_long_move()
    fail(fast)
    del fast.pit.poll
    fast.run_until(lambda: not fast.status.is_active, 5)
    assert fast.stays_idle(0.5)
    assert fast.status.errors_01 & ABORTED
    fast.send("C4 02 00", GO)
    fast.finish_move()
    assert (fast.turntable.position, fast.status.errors_02) == (2, 0)


def test_a_go_that_the_bridge_has_yet_to_confirm_is_called_off(fast):
    fast.send("C4 05 00", GO, wait=0)
    fast.run_until(lambda: fast.values_sent("F7")[-1] & 0x40, 1)
    fail(fast)
    fast.run(1)
    assert fast.turntable.angle == 0


def test_an_idle_bridge_is_left_alone_as_the_pit_may_only_be_writing_flash(fast):
    fail(fast)
    assert HALT not in fast.sent_by("pit")


def test_a_move_that_is_only_being_prepared_outlasts_a_slow_poll(fast):
    fast.pit._control.hold(1, True)
    fast.send("C4 05 00", GO)
    fail(fast)
    del fast.pit.poll
    fast.pit._control.hold(1, False)
    assert (fast.started_for(), HALT in fast.sent_by("pit")) == (5, False)


@pytest.mark.parametrize("phase_ms", range(4))
def test_a_key_in_a_stall_that_the_bridge_takes_for_silence_is_not_lost(fast, phase_ms):
    fast.run_until(lambda: fast.frames[-1][0] == "pit", 1)
    fast.run((16 + phase_ms) / 1000)
    fast.send_rail(rail.dcc_levels(226, RED))
    fast.stall(fast.pit, 1.1)
    assert fast.started_for() == 2
