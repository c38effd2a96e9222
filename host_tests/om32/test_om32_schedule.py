"""The board as on the chip: only a new frame wakes it."""

import functools

import pytest

from dsd2010.om32.board import Om32
from dsd2010.om32.events import FRAME
from dsd2010.tools.neighbours.om32 import virtual
from host_tests.support.om32 import Board, message

PULSE, INVERT = 0x09, 0x0A


@pytest.fixture
def board(monkeypatch):
    events = []
    lookout = lambda: events.pop() if events else 0  # noqa: E731
    monkeypatch.setattr(virtual, "Om32", functools.partial(Om32, lookout=lookout))
    monkeypatch.setattr(
        Board, "receive", lambda *args: virtual.VirtualOm32.receive(*args) or events.append(FRAME)
    )
    return Board()


def test_it_does_not_read_a_silent_line(board, monkeypatch):
    board.send(PULSE, 0)
    board.run(0.1)
    monkeypatch.setattr(virtual.FrameQueue, "read_into", lambda *_: pytest.fail("it is awake"))
    board.run(3)
    assert board.on() == [0]


@pytest.mark.parametrize("slept_ms", range(100, 125))
def test_a_pulse_has_its_full_time_after_a_sleep(board, slept_ms):
    board.run(slept_ms / 1000)
    board.send(PULSE, 0, 6)
    assert sum(board.trace(0.2, lambda: board.on() == [0])) == 100


def test_one_event_is_enough_for_a_backlog_that_is_for_other_modules(board):
    board.receive(message(INVERT, 0, module=1) * 200 + message(INVERT, 1))
    board.run(0.05)
    assert board.on() == [1]


@pytest.mark.parametrize("apart_ms", [1, 10, 25])
def test_late_polls_stretch_neither_a_pulse_nor_the_flash_of_an_led(board, apart_ms):
    board.send(PULSE, 0, 6)
    for passed_ms in range(apart_ms, 200, apart_ms):
        board.poll(board.now + passed_ms)
        assert (board.on() == [0], board.leds[0].is_high) == (passed_ms < 100, passed_ms < 50)


def test_the_outputs_stay_blanked_until_the_stage_has_shown_a_frame():
    board = virtual.VirtualOm32()
    blanked = []
    for now in range(500, 520):
        board.poll(now)
        blanked.append(board._blank.is_high)
    assert blanked == [True] * 9 + [False] * 11
