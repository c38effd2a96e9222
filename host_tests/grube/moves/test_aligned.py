"""Every output says "ready" only while a locomotive may drive, in both modes of the wire."""

import pytest

from dsd2010.buehne.link import report
from dsd2010.core import registers
from host_tests.support.claims import claims, is_ready_at, is_stranded
from host_tests.support.pit import ABORTED, E1, GO, NO_ACTIVE, NOT_ALIGNED, RED, STOP, WAS_CUT, quick_table

E4, UNKNOWN, DONE = 0x04, 0x80, 0x40
PIT_AP, BRIDGE_AP, PG1, ZERO_BASED, LEARN, ASTRAY = 0x30, 0x06, 0x31, 0xB4, 0xB7, 0xFA
modes = pytest.mark.parametrize("is_fast", [True, False], ids=["fast", "documented"])


def go(table, target, *more):
    table.send(f"C4 {target:02X} 00", *more, GO)
    table.finish_move()


def halt_at(table, degrees):
    table.send("C4 05 00", GO)
    table.run_until(lambda: table.turntable.angle > degrees, 9)
    table.emergency_stop.is_closed = True
    table.run(1.6)
    table.emergency_stop.is_closed = False


def restart_both(table):
    table.restart_pit()
    table.restart_bridge()
    table.run(1.2)


def hold(table, switch, seconds):
    switch.is_closed = True
    table.run(seconds)
    switch.is_closed = False
    table.run(0.6)


def flags_shown(table):
    data = bytes(byte for _, byte in table.serial_out)
    return {data[at + 2] for at in range(0, len(data) - 2, 3) if data[at] == ord("F")}


def test_a_bridge_that_restarts_under_way_is_not_ready(table):
    table.send("C4 05 00", GO)
    table.run_until(lambda: table.turntable.angle > 16, 9)
    table.restart_bridge()
    table.run(1)
    assert is_stranded(table)
    assert table.feedback.data == bytes.fromhex("01 00 05 00")


def test_an_emergency_stop_off_a_track_is_not_ready_until_a_move_even_after_a_power_cycle(table):
    halt_at(table, 16)
    assert is_stranded(table)
    assert (table.status.is_active, table.status.flags_02, table.status.target) == (False, 0, 5)
    restart_both(table)
    assert is_stranded(table)
    go(table, 3)
    assert is_ready_at(table, 3)


def test_direct_drive_ends_not_ready(table):
    table.send("A0 46 81")
    table.run_until(lambda: table.turntable.angle > 5, 5)
    table.send("A0 00 80", wait=1.5)
    assert is_stranded(table)


def test_where_positions_count_from_0_no_position_is_ff(fast):
    fast.write_pit({ZERO_BASED: 1})
    halt_at(fast, 3)
    assert fast.feedback.data[:2] == b"\x01\xff"


@pytest.mark.parametrize("inverted", [0x00, 0x01, 0x21])
def test_no_latch_of_s88_goes_on_saying_ready_or_done(fast, inverted):
    fast.write_pit({PG1: inverted})
    fast.send("C4 02 00", GO)
    fast.run_until(lambda: fast.status.is_done, 15)
    fast.run(0.7)
    fast.turntable.angle += 2
    fast.run(1.1)
    assert fast.s88.load()[0] & 0x41 == 0x01 ^ inverted & 0x01


def test_a_starting_pit_is_not_ready_before_it_has_heard_the_bridge(table):
    table.is_wire_cut = True
    table.restart_pit()
    assert table.s88.load()[:2] == table.feedback.data[:2] == b"\x01\x00"
    table.is_wire_cut = False
    table.run(1.2)
    assert is_ready_at(table, 1)


@pytest.mark.parametrize("degrees", [-0.35, 0.35, 0.9, -3])
def test_a_push_by_hand_is_seen_within_a_second_and_its_way_over_the_wire(table, degrees):
    table.run(0.6)
    assert is_ready_at(table, 1)
    table.turntable.angle += degrees
    table.run(1)
    assert (table.signal_white.brightness, table.signal_red.brightness) == (0, pytest.approx(1, abs=0.01))
    table.run(0.2)
    assert is_stranded(table)
    assert table.status.errors_02 == (UNKNOWN if abs(degrees) > 0.7 else 0)


def test_a_move_that_is_cut_off_at_go_is_not_taken_for_a_bridge_at_rest(table):
    table.run(0.6)
    table.send("C4 05 00", GO, wait=0)
    table.run_until(lambda: table.bridge.sequence.state, 1)
    table.is_wire_cut = True
    table.send(STOP, wait=0.1)
    assert set(claims(table)) <= {"white"}


def test_a_blank_bridge_is_lost_until_the_learn_button_is_held(table):
    table.files.contents.pop("buehne.0")
    table.files.contents.pop("buehne.1")
    table.restart_bridge()
    table.run(1)
    assert (is_stranded(table), table.status.errors_02) == (True, UNKNOWN)
    hold(table, table.learn_button, 1.5)
    hold(table, table.learn_button, 0.2)
    assert table.status.errors_02 == UNKNOWN
    hold(table, table.learn_button, 2.2)
    assert (table.status.errors_02, table.status.position, table.read_pit([LEARN])) == (0, 1, [0xFF])
    table.press(229, RED)
    table.finish_move()
    assert is_ready_at(table, 1)


def test_the_learn_button_does_not_renumber_a_bridge_that_knows_its_position():
    table = quick_table(7)
    hold(table, table.learn_button, 2.2)
    assert is_ready_at(table, 7)


@modes
def test_boards_with_different_counts_show_e4_and_move_only_once_they_agree(is_fast):
    table = quick_table(is_fast=is_fast, dips=[1])
    table.turntable.positions = 30
    table.write_pit({PIT_AP: 30})
    table.send("C4 18 00", "C1 02 02", GO, "A0 46 81")
    assert table.stays_idle()
    assert (is_stranded(table), table.status.errors_02, table.feedback.data[3]) == (True, E4, E4)
    table.write_bridge({BRIDGE_AP: 30})
    table.run(0.6)
    go(table, 29)
    assert is_ready_at(table, 29)


@modes
def test_a_move_that_follows_a_new_count_at_once_waits_for_the_comparison(is_fast):
    table = quick_table(is_fast=is_fast, dips=[1])
    table.run(0.6)
    table.send("80 06 14", "C4 03 00", GO)
    assert table.stays_idle()
    assert (table.status.errors_01 & NO_ACTIVE, table.status.errors_02) == (NO_ACTIVE, E4)


def test_a_new_count_calls_off_a_move_that_waits_for_the_end_of_done():
    table = quick_table(dips=[1])
    table.send("C4 02 00", GO)
    table.run_until(lambda: table.status.is_done, 15)
    table.send("C4 04 00", GO, wait=0.1)
    table.write_bridge({BRIDGE_AP: 20})
    assert table.stays_idle(2)


def test_done_lasts_although_the_next_move_is_ordered_but_not_once_that_may_have_begun(table):
    table.send("C4 02 00", GO)
    table.run_until(lambda: table.status.is_done, 15)
    table.send("C4 03 00", GO, wait=0)
    for _ in range(50):
        table.run(0.01)
        assert table.status.is_done
    # In the documented mode, a bridge starts only on a target that it has just heard.
    table.run_until(lambda: table.pit.link.is_fast or table.frames[-1][1:] == ("A1 03 A2",), 0.2)
    assert table.feedback.data[0] & DONE
    table.is_wire_cut = True
    table.run_until(lambda: table.turntable.duty, 1)
    assert not table.feedback.data[0] & DONE


def test_a_spike_on_a_dip_switch_changes_nothing(fast):
    fast.send("C4 28 00", wait=0)
    for _ in range(30):
        fast.dip_switches[0].is_closed = True
        fast.run(0.01)
        fast.dip_switches[0].is_closed = False
        fast.run(0.031)
    assert not any(flags & 0x04 for flags in fast.values_sent("F7"))


@modes
@pytest.mark.parametrize("seconds", [0.9, 0.95, 1.0, 1.05, 1.3])
def test_a_move_that_a_dropout_ends_early_keeps_e1_and_has_no_done(is_fast, seconds):
    table = quick_table(22, is_fast)
    table.send("C4 1B 00", GO)
    table.run_until(lambda: table.turntable.position == 23, 9)
    table.is_wire_cut = True
    table.run(seconds)
    table.is_wire_cut = False
    table.run(0.5)
    table.finish_move()
    table.run(1)
    if table.turntable.position != 27:
        assert table.status.errors_01 == E1 | WAS_CUT | NOT_ALIGNED
        assert (is_stranded(table), table.feedback.data[2:]) == (True, b"\x27\x80")
        assert not any(flags & DONE for flags in flags_shown(table))
        table.send(GO)
        table.finish_move()
    assert is_ready_at(table, 27)
    assert not table.status.errors_01 & (E1 | WAS_CUT)


def test_a_stop_takes_a_lasting_e1_off_for_display_boards_that_would_not_move_with_it(fast):
    fast.start_long_move()
    fast.is_wire_cut = True
    fast.run(4)
    fast.is_wire_cut = False
    fast.run(4)
    fast.send(STOP, wait=0.7)
    assert (fast.status.errors_01, is_stranded(fast), fast.feedback.data[3]) == (
        WAS_CUT | NOT_ALIGNED,
        True,
        0x80,
    )


@modes
@pytest.mark.parametrize("degrees", [175, 179.2])
def test_with_the_wire_cut_there_is_no_white_over_a_relay_that_could_not_follow(is_fast, degrees):
    table = quick_table(24, is_fast)
    table.send("C4 19 00", GO)
    table.run_until(lambda: table.turntable.angle > degrees, 15)
    table.is_wire_cut = True
    with pytest.raises(TimeoutError):
        table.run_until(lambda: table.signal_white.brightness, 7)
    assert (table.turntable.position, table.polarity_relay.is_high) == (25, False)
    table.is_wire_cut = False
    table.run_until(lambda: table.signal_white.brightness, 2)
    assert table.polarity_relay.is_high


@pytest.mark.parametrize(("address", "target"), [(231, 5), (227, 25)], ids=["track", "half a turn"])
def test_after_a_stop_the_target_is_still_the_one_that_was_missed(table, address, target):
    table.press(address, RED)
    table.run_until(lambda: table.turntable.angle > 2, 5)
    table.send(STOP)
    table.finish_move()
    assert (table.status.target, table.feedback.data[2]) == (target, int(str(target), 16))
    assert table.status.position < 4


def reach_closing_horn(table):
    table.write_bridge({0x15: 20})
    table.press(229, True)
    table.run_until(lambda: table.bridge.sequence.state == 15, 15)


@pytest.mark.parametrize("when", ["last step", "closing horn"])
def test_a_step_that_comes_too_late_to_matter_is_no_abort(table, when):
    if when == "closing horn":
        reach_closing_horn(table)
    else:
        table.press(229, True)
        table.run_until(lambda: table.turntable.angle > 3, 9)
    table.press(226, RED)
    table.finish_move()
    assert (is_ready_at(table, 2), table.status.errors_01) == (True, 0)


@pytest.mark.parametrize("source", ["rail", "PC"])
def test_a_target_in_the_closing_horn_is_flagged_until_the_next_move(table, source):
    reach_closing_horn(table)
    if source == "rail":
        table.press(230, RED)
    else:
        table.send("C4 03 00", GO)
    table.finish_move()
    assert (is_ready_at(table, 2), table.status.errors_01) == (True, NO_ACTIVE)
    go(table, 3)
    assert table.status.errors_01 == 0


def test_the_target_of_a_move_that_was_stopped_is_refused_like_any_other(fast):
    fast.start_long_move()
    fast.send(STOP, "C4 14 00", GO)
    fast.finish_move()
    assert fast.status.errors_01 == NO_ACTIVE


def test_the_same_target_again_is_no_refusal(fast):
    reach_closing_horn(fast)
    fast.press(229, True)
    fast.send("C4 02 00", GO)
    fast.finish_move()
    assert fast.status.errors_01 == 0


def test_a_move_that_a_restart_of_the_pit_ends_counts_as_aborted(table):
    table.start_long_move()
    table.restart_pit()
    table.run(0.6)
    table.finish_move()
    assert table.status.errors_01 == ABORTED


@pytest.fixture
def older(table, monkeypatch):
    """With a bridge of version 1.0, which never says that it is not aligned."""
    flags = report.Report._flags
    monkeypatch.setattr(report.Report, "_flags", lambda self: flags(self) & ~registers.F_ASTRAY)
    monkeypatch.setattr(table.bridge._store._table, "defaults", table.bridge._store._table.defaults[:])
    table.bridge._store._table.defaults[0x7F] = 0
    restart_both(table)
    return table


def test_for_a_bridge_that_cannot_say_the_pit_trusts_only_a_move_that_ended_well(older):
    assert is_ready_at(older, 1)
    halt_at(older, 16)
    assert is_stranded(older)
    restart_both(older)
    assert (is_stranded(older), older.read_pit([ASTRAY])) == (True, [1])
    go(older, 4)
    assert (is_ready_at(older, 4), older.read_pit([ASTRAY])) == (True, [0xFF])
    assert not any(flags & 0x80 for flags in older.values_sent("A2"))


def test_for_such_a_bridge_the_doubt_is_in_flash_before_direct_drive_begins(older):
    older.send("A0 46 81", wait=0)
    older.run_until(lambda: older.turntable.duty, 2)
    older.is_wire_cut = True
    older.restart_pit()
    older.run(2.5)
    older.is_wire_cut = False
    older.restart_pit()
    older.run(1.2)
    assert is_stranded(older)


def test_the_doubt_of_an_older_pit_goes_once_the_bridge_can_say(fast):
    fast.write_pit({ASTRAY: 1})
    fast.run(0.2)
    assert (is_ready_at(fast, 1), fast.read_pit([ASTRAY])) == (True, [0xFF])


def test_done_waits_for_a_position_that_the_wire_has_lost():
    table = quick_table(is_fast=False)
    table.is_lost = lambda frame: frame.startswith("55 02")
    table.send("C4 09 00", GO)
    table.run_until(lambda: table.turntable.duty, 2)
    table.send(STOP)
    table.run_until(lambda: table.sent_by("bridge")[-1] == "77 40 37", 15)
    table.run(0.05)
    assert (table.feedback.data[0] & DONE, table.status.is_done) == (0, False)
    table.is_lost = lambda _frame: False
    table.run_until(lambda: table.feedback.data[0] & DONE, 0.5)
    assert table.feedback.data[1] == 2
