"""The panel against a pit that is written from the documentation alone."""

import itertools
import random

import pytest

from dsd2010.anzeige.buttons import Buttons
from host_tests.support.panel import (
    GO_LEFT,
    GO_RIGHT,
    HORN_OFF,
    HORN_ON,
    STOP,
    Operator,
    OriginalPit,
    active_cells,
)


def at_work(answer_s=0.0):
    pit = OriginalPit(answer_s)
    operator = Operator(pit).waits_for(" 1| 1", 20)
    pit.run(0.1)
    assert pit.commands == [HORN_OFF], "all that power-up may send"
    pit.commands.clear()
    return pit, operator


@pytest.mark.parametrize(
    ("position", "detents", "commands"),
    [
        (1, 23, ["c4 18 01", GO_RIGHT]),
        (1, 25, ["c4 1a 01", GO_LEFT]),
        (47, 4, ["c4 03 2f", GO_RIGHT]),
        (30, -23, ["c4 07 1e", GO_LEFT]),
    ],
)
def test_a_move_is_the_target_and_then_go_with_the_shorter_way(position, detents, commands):
    pit, operator = at_work()
    pit.position = pit.target = position
    pit.run(0.3)
    operator.turns(detents)
    operator.taps("push")
    pit.run(1.5)
    assert pit.commands == commands


@pytest.mark.parametrize("answer_s", [0.3, 0.75])
def test_a_pit_that_answers_slowly_is_waited_for(answer_s):
    pit = OriginalPit(answer_s)
    pit.cells |= active_cells(1, 41)
    operator = Operator(pit).waits_for("rE|Ad").waits_for(" 1| 1", 20)
    assert operator.turns(1) == "41.| 1"
    operator.taps("push")
    assert operator.lit == {"left", "right"}
    pit.run(4)
    assert pit.commands == [HORN_OFF, "c4 29 01", GO_LEFT]


def test_the_pauses_between_bytes_and_between_commands_are_kept():
    pit, operator = at_work()
    for button in ("light", "horn", "turn"):
        operator.taps(button)
    pit.run(1)
    gaps = [later - earlier for earlier, later in itertools.pairwise(pit.byte_times_us)]
    assert min(gaps) >= 1000 + 2000
    assert min(gaps[2::3]) >= 1000 + 5000


def test_go_waits_for_a_target_that_was_lost():
    pit, operator = at_work()
    pit.target = 30
    pit.to_lose = ["c4 02 01"] * 2
    operator.taps("step_right")
    pit.run(3)
    assert (pit.to_lose, pit.commands) == ([], ["c4 02 01", GO_RIGHT])


def test_a_lost_go_is_not_repeated():
    pit, operator = at_work()
    pit.to_lose = [GO_RIGHT]
    operator.taps("step_right")
    assert "no| 1" in operator.watches(4)
    assert pit.commands == ["c4 02 01"]


def test_a_lost_stop_is_repeated_until_it_works():
    pit, operator = at_work()
    pit.flags[0] = 0x40
    pit.to_lose = [STOP] * 2
    pit.run(0.3)
    operator.taps("push")
    pit.run(2)
    assert pit.commands == [STOP]


def test_a_lost_end_of_the_horn_is_repeated():
    pit, operator = at_work()
    pit.to_lose = [HORN_OFF] * 2
    operator.taps("horn")
    pit.run(8)
    assert pit.commands == [HORN_ON, HORN_OFF]


def test_a_second_press_calls_off_a_move_that_has_not_begun():
    pit, operator = at_work(0.3)
    operator.taps("turn")
    operator.taps("push")
    pit.run(3)
    assert pit.commands == [STOP]


@pytest.mark.parametrize("change", ["another move", "position"])
def test_no_go_follows_if_the_bridge_is_no_longer_as_it_was(change):
    pit, operator = at_work()
    operator.taps("step_right")
    pit.run_until(lambda: pit.commands, 2)
    if change == "position":
        pit.position = 20
    else:
        pit.flags[1] = 0x01
        pit.target = 9
    pit.run(2)
    assert pit.commands == ["c4 02 01"]


def test_one_garbled_answer_does_not_shift_the_target():
    pit, operator = at_work()
    operator.turns(9)
    pit.run(2)
    pit.wrong_answers = {0xB4: 1}
    operator.taps("push")
    pit.run(2)
    assert pit.commands == ["c4 0a 01", GO_RIGHT]


def test_a_pit_that_hears_nothing_gets_no_move_later():
    pit, operator = at_work()
    pit.is_deaf = True
    operator.taps("turn")
    operator.waits_for("no| 1", 5.1)
    pit.is_deaf = False
    pit.run(3)
    assert pit.commands == []


def test_stop_is_sent_to_a_pit_that_is_not_heard():
    pit, operator = at_work()
    pit.rs232.listeners.clear()
    operator.waits_for("--|--")
    operator.taps("push")
    assert pit.commands == [STOP]


@pytest.mark.parametrize(
    ("errors", "shown"),
    [
        ((0x01, 0x00), {"E1"}),
        ((0x01, 0x10), {"E1"}),
        ((0x00, 0x01), {"E2", " 1"}),
        ((0x00, 0x02), {"E3", " 1"}),
        ((0x00, 0x04), {"E4", " 1"}),
        ((0x00, 0x08), {"E5", " 1"}),
        ((0x00, 0x10), {"E6", " 1"}),
        ((0x00, 0x20), {"E7", " 1"}),
        ((0x00, 0x40), {"E8", " 1"}),
        ((0x00, 0x80), {"P?"}),
        ((0x00, 0xC0), {"E8", "P?"}),
    ],
)
def test_errors_show_as_in_5_1(errors, shown):
    pit, operator = at_work()
    pit.errors = errors
    pit.run(0.3)
    assert {each[3:] for each in operator.watches(2.1)} == shown
    assert operator.lit == {"fault"}
    pit.errors = (0x0E, 0)  # no faults: RS232_FRAME, RS232_OK and F_ERR_ABORT
    pit.run(0.3)
    assert (operator.sees, operator.lit) == (" 1| 1", set())


def test_a_bridge_that_did_not_follow_gets_a_no():
    pit, operator = at_work()
    pit.errors = (0x10, 0)
    operator.waits_for("no| 1", 0.3).waits_for(" 1| 1", 1.6)
    assert operator.lit == {"fault"}


@pytest.mark.parametrize("count", [0, 1, 64, 255])
def test_a_count_out_of_range_is_named_and_starts_nothing(count):
    pit = OriginalPit()
    pit.flags[0] = 0x04
    pit.cells[0x30] = count
    operator = Operator(pit).waits_for("--|AP")
    operator.turns(1)
    operator.taps("step_left")
    pit.run(1)
    assert pit.commands == [HORN_OFF, STOP]


def test_any_values_in_the_reports_are_shown_legibly_and_start_nothing():
    pit, operator = at_work()
    chance = random.Random(1)
    for _ in range(150):
        pit.flags, pit.errors = list(chance.randbytes(2)), list(chance.randbytes(2))
        pit.target, pit.position, pit.cells[0x30], pit.cells[0x10] = chance.randbytes(4)
        pit.rs232.tell(chance.randrange(256))
        pit.run(0.2)
        assert operator.turns(chance.randint(-70, 70))
    assert pit.commands == []


def test_bounce_makes_one_press_and_a_spike_none():
    buttons = Buttons()
    presses = []
    for look in "000" + "0100110" + "000" + "1011" + "1111" + "0101" + "000":
        buttons.look(int(look))
        presses.append(buttons.pressed)
    assert (sum(presses), buttons.down) == (1, 0)
