"""The pit's side of 3.9.2, and E1."""

import itertools

import pytest

from host_tests.support.pit import E1, GO, GO_BIT, LIGHT_ON, NOT_ALIGNED, RED, WAS_CUT, quick_table


def cut(table):
    table.is_wire_cut = True
    table.run_until(lambda: table.status.errors_01 & E1, 1.5)


def mend(table):
    table.is_wire_cut = False
    table.run_until(lambda: table.status.errors_01 & (E1 | WAS_CUT) != E1, 0.6)


def test_pit_and_bridge_take_turns_and_the_pit_begins(table):
    table.run(2)
    assert [sender for sender, _ in table.frames[:30]] == ["pit", "bridge"] * 15
    assert (table.pit_counts(), table.bridge_counts()) == ({}, {})


def test_flags_and_target_are_repeated_without_being_asked_for(documented):
    table = documented
    table.send(LIGHT_ON, "C2 08 08", "C4 05 00", wait=0.3)
    table.frames.clear()
    table.run(0.5)
    assert set(table.sent_by("pit")) == {"F7 01 F6", "A1 05 A4", "A2 08 AA"}


def test_the_pit_listens_for_200_ms_before_it_sends_again(documented):
    table = documented
    table.is_wire_cut = True
    table.run(0.3)
    times = []
    for count in range(len(table.frames), len(table.frames) + 4):
        table.run_until(lambda count=count: len(table.frames) > count, 1)
        times.append(table.now_us)
    # A frame of the pit lasts up to 12 ms.
    assert all(208_000 <= later - earlier <= 220_000 for earlier, later in itertools.pairwise(times))


@pytest.mark.parametrize("first_tick", [0, 2**30 - 800], ids=["plain", "across the wrap"])
def test_a_silent_wire_is_e1_until_the_bridge_answers_again(first_tick):
    table = quick_table(first_tick=first_tick)
    cut(table)
    table.run(1)
    assert table.status.errors_01 == E1 | NOT_ALIGNED
    mend(table)
    table.send("C4 02 00", GO)
    table.finish_move()
    assert table.turntable.position == 2


def test_a_gap_as_long_as_a_flash_stall_is_no_e1(table):
    table.is_wire_cut = True
    infos = table.infos(0.45)
    table.is_wire_cut = False
    assert {info for info in infos + table.infos(1) if info.startswith(b"E")} == {b"E\x00\x00"}


def test_a_light_switched_during_e1_arrives_afterwards(table):
    cut(table)
    table.send(LIGHT_ON)
    mend(table)
    table.run(0.2)
    assert table.house_light.is_high


def test_a_move_asked_for_during_e1_is_refused_and_not_kept(table):
    cut(table)
    table.send("C4 02 00", GO)
    table.press(230, RED)
    mend(table)
    assert table.stays_idle()
    assert table.pit_counts()["REFUSED"] == 2


def test_e1_during_a_move_takes_go_down_for_good(table):
    table.send("C4 14 00", GO)
    table.run_until(lambda: table.status.is_turning, 3)
    cut(table)
    table.run_until(lambda: table.turntable.is_at_rest, 10)
    assert not table.status.flags_01 & GO_BIT
    mend(table)
    table.run(2)
    assert table.stays_idle()
    assert table.status.position == table.turntable.position < 20


def test_a_cell_write_for_a_silent_bridge_is_dropped_and_counted(table):
    cut(table)
    table.send("80 00 09", wait=0.5)
    mend(table)
    assert (table.read_bridge([0x00]), table.pit_counts()["OVERFLOWS"]) == ([0], 1)
