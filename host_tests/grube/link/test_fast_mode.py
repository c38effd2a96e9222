"""The fast mode between the two boards, and the ways into and out of it."""

import itertools
import random

import pytest

from host_tests.support import rail
from host_tests.support.pit import E1, FAST_WIRE, GO, LIGHT_ON, RED, STOP, Table, is_fast_frame, quick_table


def errors_shown(table):
    data = bytes(byte for _, byte in table.serial_out)
    return {data[at + 1] & 0x19 for at in range(0, len(data) - 2, 3) if data[at] == ord("E")}


def older_bridge(version, is_ignored=lambda _frame: False):
    """One that knows only the documented frames, and a pit that has just started."""
    table = quick_table(is_fast=False)
    table.write_pit({FAST_WIRE: 0xFF})
    table.pit.shut_down()
    table.bridge._store.cells[0x7E] = version
    table.is_lost = lambda frame: is_fast_frame(frame) or frame.startswith("A8") or is_ignored(frame)
    table.is_wire_cut = True
    table.run(0.1)
    table.is_wire_cut = False
    table.restart_pit()
    table.frames.clear()
    table.run(1)
    return table


def test_the_pit_begins_as_documented_and_goes_fast_after_reading_the_version():
    table = Table()
    table.run(0.5)
    frames = [frame for _, frame in table.frames]
    first_fast = [is_fast_frame(frame) for frame in frames].index(True)
    assert frames[0] == "F7 00 F7"
    assert frames[first_fast - 2 : first_fast] == ["C2 7E BC", "21 7E 01"]
    assert all(is_fast_frame(frame) for frame in frames[first_fast:])


def test_each_frame_has_the_whole_state_and_the_answer_repeats_its_number(fast):
    fast.send(LIGHT_ON, "C2 08 08", "C4 05 00")
    fast.frames.clear()
    fast.run(2)
    asked, answered = fast.sent_by("pit"), fast.sent_by("bridge")
    assert {frame[3:] for frame in asked} == {"01 05 08 00 00 00"}
    assert {frame[3:11] for frame in answered} == {"00 00 01"}
    assert {frame[:2] for frame in asked} == {f"8{number:X}" for number in range(16)}
    for (sender, frame), (_, answer) in itertools.pairwise(fast.frames):
        assert sender == "bridge" or f"0{frame[1]}" == answer[:2]


@pytest.mark.parametrize("ms_before_heartbeat", range(8))
def test_a_closing_contact_claims_the_wire_and_no_frame_is_damaged(fast, ms_before_heartbeat):
    fast.run(0.3)
    fast.frames.clear()
    fast.run_until(lambda: fast.frames, 1)
    fast.run((96 - ms_before_heartbeat) / 1000)
    fast.contacts[0].close()
    fast.run_until(lambda: fast.s88.load()[0] == 0x10, 0.012)
    fast.run(0.2)
    assert (fast.pit_counts(), fast.bridge_counts()) == ({}, {})
    assert fast.claims or ms_before_heartbeat < 3


def test_a_contact_is_reported_without_waiting_for_the_pit(fast):
    fast.frames.clear()
    fast.run_until(lambda: len(fast.frames) and fast.frames[-1][0] == "bridge", 1)
    fast.contacts[0].close()
    fast.run_until(lambda: fast.feedback.data[0] == 0x10, 0.03)
    assert [sender for sender, _ in fast.frames[-2:]] == ["bridge", "bridge"]


@pytest.mark.parametrize(
    ("version", "ignored"), [(0, "none"), (35, "none"), (0xFF, "none"), (1, "C2 7E")], ids=str
)
def test_a_bridge_of_another_make_never_sees_a_fast_frame_and_works(version, ignored):
    table = older_bridge(version, lambda frame: frame.startswith(ignored))
    table.press(226, RED)
    table.finish_move()
    assert (table.turntable.position, errors_shown(table)) == (2, {0})
    assert not any(is_fast_frame(frame) for _, frame in table.frames)


def test_unanswered_fast_frames_are_given_up_after_three():
    table = older_bridge(1)
    table.run(3)
    assert (sum(is_fast_frame(frame) for _, frame in table.frames), errors_shown(table)) == (3, {0})


def test_the_emergency_stop_stops_an_original_bridge_at_the_next_position_and_then_ends():
    table = older_bridge(0)
    table.start_long_move()
    table.play([*rail.dcc_packet_levels(bytes.fromhex("BF 86 39")), 58, 58])
    table.finish_move()
    assert table.turntable.position <= 3
    table.send(GO)
    assert table.started_for() == 20


def test_a_cell_read_that_is_never_answered_holds_up_no_write_for_ever():
    table = older_bridge(0, lambda frame: frame.startswith("C2 50"))
    table.send("90 50 00", "80 51 07", "90 51 00", wait=3)
    assert (table.status.bridge_cells, table.pit_counts()["OVERFLOWS"]) == ({0x51: 7}, 1)


def test_cell_fast_wire_changes_the_mode_under_way_without_harm(fast):
    fast.send("C4 03 00", GO)
    fast.run_until(lambda: fast.status.is_turning, 3)
    fast.write_pit({FAST_WIRE: 0})
    fast.frames.clear()
    fast.finish_move()
    assert not any(is_fast_frame(frame) for _, frame in fast.frames)
    assert (fast.turntable.position, errors_shown(fast)) == (3, {0})
    fast.write_pit({FAST_WIRE: 0xFF})
    fast.run_until(lambda: fast.pit.link.is_fast, 12)


@pytest.mark.parametrize("side", ["pit", "bridge"])
def test_the_fall_back_carries_a_move_and_cell_jobs_over_once_and_the_fast_mode_returns(fast, side):
    fast.is_lost = lambda frame: is_fast_frame(frame) and fast.frames[-1][0] == side
    fast.send("80 50 01", "80 50 02", "90 50 00", wait=0)
    fast.press(226, RED, wait=0)
    assert [info for info in fast.infos(1.6) if info[0] == ord("H")] == [b"H\x50\x02"]
    assert not fast.pit.link.is_fast
    fast.finish_move()
    fast.is_lost = lambda _frame: False
    fast.run_until(lambda: fast.pit.link.is_fast, 11)
    assert fast.stays_idle(0.5)
    assert (fast.turntable.position, errors_shown(fast)) == (2, {0})


def test_a_stop_survives_the_fall_back(fast):
    fast.start_long_move()
    fast.is_lost = is_fast_frame
    fast.send(STOP)
    fast.finish_move()
    assert fast.status.position == fast.turntable.position <= 4


def test_writes_and_reads_arrive_whole_over_a_wire_that_damages_every_fifth_frame(fast):
    generator = random.Random(1)

    def damage(frame, levels):
        if is_fast_frame(frame) and generator.random() < 0.2:
            at = generator.randrange(81)
            levels[at] = 60 - levels[at]
        return levels

    fast.damage = damage
    cells = {0x50 + index: 7 * index for index in range(30)}
    fast.write_bridge(cells)
    assert fast.read_bridge(list(cells)) == list(cells.values())
    assert fast.pit_counts().keys() == {"WIRE_DAMAGED", "WIRE_UNANSWERED"}


@pytest.mark.parametrize("command", ["80 7E 09", "80 00 3C"], ids=["version", "no such position"])
def test_a_write_that_the_bridge_did_not_take_is_counted(fast, command):
    fast.send(command)
    assert fast.pit_counts() == {"REFUSED": 1}


def test_a_correction_that_overtakes_go_does_not_bend_a_step(fast):
    fast.is_lost = lambda frame: fast.frames[-1][0] == "pit" and frame[3:5] == "40" and frame[0] == "0"
    fast.press(226, RED, wait=0.04)
    fast.send("80 00 09", wait=0.02)
    fast.is_lost = lambda _frame: False
    fast.finish_move()
    assert round(fast.turntable.angle / 7.5) == 1


def test_frames_that_collide_are_made_up_for(fast):
    def collide(_frame, levels):
        for line in (fast.pit_wire, fast.bridge_wire):
            line.play([40, 20] * 41)
        fast.damage = lambda _frame, levels: levels
        return levels

    fast.damage = collide
    fast.contacts[0].close()
    fast.send(LIGHT_ON)
    assert (fast.house_light.is_high, fast.status.flags_02) == (True, 0x10)
    assert fast.pit_counts()["WIRE_DAMAGED"] > 0


@pytest.mark.parametrize("board", ["pit", "bridge"])
@pytest.mark.parametrize("delay_ms", [2, 14, 30])
def test_a_400_ms_stall_loses_no_command_and_is_no_error(table, board, delay_ms):
    was_fast = table.pit.link.is_fast
    table.send("80 50 07", "C4 05 00", GO, wait=delay_ms / 1000)
    table.stall(getattr(table, board))
    assert (table.started_for(), table.read_bridge([0x50])) == (5, [7])
    assert (table.pit.link.is_fast, errors_shown(table)) == (was_fast, {0})


@pytest.mark.parametrize("restart", [Table.restart_pit, Table.restart_bridge])
def test_after_a_restart_of_either_board_the_wire_is_fast_again(fast, restart):
    fast.send(LIGHT_ON, wait=0.4)
    restart(fast)
    fast.run(0.8)
    assert fast.turntable.angle == 0
    assert (fast.pit.link.is_fast, fast.house_light.is_high, errors_shown(fast)) == (True, True, {0})


def test_after_e1_the_wire_is_fast_again(fast):
    fast.is_wire_cut = True
    fast.run_until(lambda: fast.status.errors_01 & E1, 1.3)
    fast.is_wire_cut = False
    fast.run(0.7)
    assert is_fast_frame(fast.frames[-1][1])


def test_a_flash_write_of_the_bridge_during_the_first_fast_frames_does_not_cost_ten_seconds():
    table = quick_table(is_fast=True)
    table.restart_pit()
    table.run_until(lambda: table.pit.link.is_fast, 1)
    table.stall(table.bridge, 0.15)
    table.run(0.5)
    assert table.pit.link.is_fast
