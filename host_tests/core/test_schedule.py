import pytest

from dsd2010.core.schedule import AT_ONCE, UNTIL_WOKEN, Schedule, Task
from dsd2010.core.ticks import TICKS_MAX, ticks_add

BELL, KNOCK = 1, 2


class Board:
    """Each task is given as its name and its columns. `answers` has what a task returns."""

    def __init__(self, start=1000, **tasks):
        self.start = start
        self.runs = []
        self.answers = {}
        self.events = 0
        table = [Task(name, self._runner(name), **columns) for name, columns in tasks.items()]
        self.schedule = Schedule(table, self._look)
        self.poll(0)
        assert self.runs == [(name, 0) for name in tasks]
        self.runs.clear()

    def poll(self, *times):
        for self.time in times:
            is_awake = self.schedule.poll(ticks_add(self.start, self.time))
        return is_awake

    def times_of(self, name):
        return [time for each, time in self.runs if each == name]

    def _runner(self, name):
        def run(_now):
            self.runs.append((name, self.time))
            return self.answers.get(name)

        return run

    def _look(self):
        events, self.events = self.events, 0
        return events


@pytest.mark.parametrize("start", [0, 1000, TICKS_MAX - 6])
def test_a_task_runs_once_in_each_period_also_when_the_time_wraps(start):
    board = Board(start, quick={"every_ms": 2}, slow={"every_ms": 5})
    board.poll(*range(1, 11))
    assert (board.times_of("quick"), board.times_of("slow")) == ([2, 4, 6, 8, 10], [5, 10])


def test_a_late_run_does_not_shift_the_next():
    board = Board(task={"every_ms": 4})
    board.poll(1, 6, 7, 8, 9, 12)
    assert board.times_of("task") == [6, 8, 12]


@pytest.mark.parametrize("stall_ms", [400, TICKS_MAX - 100])
def test_runs_that_a_stall_has_missed_are_not_made_up(stall_ms):
    board = Board(task={"every_ms": 4})
    board.poll(*range(stall_ms, stall_ms + 6))
    assert board.times_of("task") == [stall_ms, stall_ms + 4]


def test_an_event_wakes_the_tasks_that_name_it_and_no_other():
    board = Board(door={"woken_by": BELL | KNOCK}, dog={"woken_by": KNOCK}, cat={"every_ms": 50})
    board.events = BELL
    board.poll(1, 2)
    board.schedule.wake(KNOCK)
    board.poll(3, 4)
    assert board.runs == [("door", 1), ("door", 3), ("dog", 3)]


def test_an_event_within_the_gap_is_kept_until_the_gap_is_over():
    board = Board(door={"woken_by": BELL, "gap_ms": 4})
    for time in range(1, 20):
        board.events = BELL if time in (1, 2, 15) else 0
        board.poll(time)
    assert board.times_of("door") == [4, 15]


def test_a_returned_time_replaces_the_period_for_once():
    board = Board(task={"every_ms": 2, "woken_by": BELL})
    board.answers["task"] = 5
    board.poll(1, 2)
    board.answers["task"] = None
    board.poll(*range(3, 10))
    board.answers["task"] = UNTIL_WOKEN
    board.poll(*range(10, 100))
    board.events = BELL
    board.poll(100)
    assert board.times_of("task") == [2, 7, 9, 11, 100]


def test_only_a_task_that_cannot_wait_keeps_the_board_awake():
    board = Board(task={"every_ms": 2})
    assert not board.poll(1, 2)
    assert not board.schedule.run_next(1002)
    board.answers["task"] = AT_ONCE
    assert board.poll(4)
    assert all(board.schedule.run_next(1004) for _ in range(4))
    assert board.times_of("task") == [2, 4, 4, 4]


def test_an_urgent_task_cuts_in_between_two_others():
    board = Board(wire={"woken_by": BELL}, first={"every_ms": 2}, second={"every_ms": 2})
    board.schedule.run_next(1002)
    board.events = BELL
    board.poll(2)
    assert [name for name, _ in board.runs] == ["first", "wire", "second"]


def test_tasks_that_never_rest_starve_no_other():
    board = Board(a={"every_ms": 1}, b={"every_ms": 1}, last={"every_ms": 1})
    board.answers = {"a": AT_ONCE, "b": AT_ONCE}
    for _ in range(4):
        board.schedule.run_next(1001)
    assert [name for name, _ in board.runs] == ["a", "b", "a", "last"]


def test_what_a_task_causes_wakes_others_in_the_same_poll():
    runs, caused = [], []
    tasks = [
        Task("listener", lambda now: runs.append(now), woken_by=BELL),
        Task("ringer", lambda _now: caused.append(BELL), every_ms=10),
    ]
    schedule = Schedule(tasks, inside=lambda: caused.pop() if caused else 0)
    for now in range(12):
        schedule.poll(now)
    assert runs == [0, 0, 10]


def test_a_board_that_cannot_see_its_events_runs_their_tasks_after_each_gap():
    runs = []
    schedule = Schedule([Task("door", lambda now: runs.append(now), woken_by=BELL, gap_ms=4)], assumed=BELL)
    for now in range(100, 110):
        schedule.poll(now)
    assert runs == [100, 104, 108]


def test_a_muted_event_wakes_only_when_a_task_causes_it():
    board = Board(bell={"woken_by": BELL}, knock={"woken_by": KNOCK})
    board.schedule.mute(BELL | KNOCK, among=BELL)
    board.events = BELL | KNOCK
    board.poll(1)
    board.schedule.wake(BELL)
    board.poll(2)
    board.schedule.mute(0, among=BELL)
    board.events = BELL
    board.poll(3)
    assert (board.times_of("bell"), board.times_of("knock")) == ([2, 3], [1])
