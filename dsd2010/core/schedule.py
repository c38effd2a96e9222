"""The scheduler of all boards. A board's schedule is a table of tasks, the most urgent first."""

from array import array

from dsd2010.core.compat import TYPE_CHECKING, const, micropython, ptr32

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

# Besides a number of milliseconds, a task may return one of these.
AT_ONCE = const(0)  # it keeps the board awake
UNTIL_WOKEN = const(0x0FFFFFFF)

# What `run_next` returns
MAY_SLEEP = const(0)  # until the next millisecond
HAS_RUN = const(1)
MUST_STAY_AWAKE = const(2)

_TICKS_MAX = const(0x3FFFFFFF)
_SLEEP = const(-1)
_STAY_AWAKE = const(-2)

# The words of the scheduler's state
_EVENTS = const(0)  # that no task has been woken for yet
_HAVE_RUN = const(1)  # a bit for each task that must now let a later one go first
_QUIET_FROM = const(2)
_QUIET_MS = const(3)  # until the next task is due
_END = const(4)
_MUTED = const(5)
_FIRST_ROW = const(6)

# The words of a task's row
_WAITS_FROM = const(0)
_WAITS_MS = const(1)
_EVERY_MS = const(2)
_WOKEN_BY = const(3)
_GAP_MS = const(4)
_ROW = const(5)


class Task:
    """`run(now)` is called every `every_ms`, and after each event in `woken_by`. Each event is a bit.

    An event wakes it no sooner than `gap_ms` after its last run. If `run` returns a number, that many
    milliseconds take the place of `every_ms` for once.
    """

    def __init__(
        self,
        name: str,
        run: "Callable[[int], int | None]",
        every_ms: int = UNTIL_WOKEN,
        woken_by: int = 0,
        gap_ms: int = 0,
    ) -> None:
        self.name = name
        self.run = run
        self.row = (0, 0, every_ms, woken_by, gap_ms)


class Schedule:
    """Every task runs once at the start. One that has run lets a later one go first, so none starves.

    `outside()` gives the events that the hardware has seen since the last call. Without it, every event in
    `assumed` counts as always there. `inside()` is asked after each task for the events that it caused.
    """

    def __init__(
        self,
        tasks: "Sequence[Task]",
        outside: "Callable[[], int] | None" = None,
        inside: "Callable[[], int] | None" = None,
        assumed: int = 0,
    ) -> None:
        self.task_names = [task.name for task in tasks]
        self._runs = [task.run for task in tasks]
        self._outside = outside or (lambda: assumed)
        self._inside = inside
        rows = [word for task in tasks for word in task.row]
        self._state = array("i", [0, 0, 0, 0, _FIRST_ROW + len(rows), 0] + rows)

    def wake(self, events: int) -> None:
        self._state[_EVENTS] |= events

    def mute(self, events: int, among: int) -> None:
        """Of the events `among`, these count no more when they come from outside, and the others do."""
        state = self._state
        state[_MUTED] = state[_MUTED] & ~among | events & among

    def run_next(self, now: int) -> int:
        """Run the most urgent task that is due. Returns HAS_RUN, or else MUST_STAY_AWAKE or MAY_SLEEP."""
        state = self._state
        number = _choose(state, now, self._outside())
        if number < 0:
            return MAY_SLEEP if number == _SLEEP else MUST_STAY_AWAKE
        wait_ms = self._runs[number](now)
        if wait_ms is not None:
            _set_wait(state, number, now, wait_ms)
        if self._inside:
            state[_EVENTS] |= self._inside()
        return HAS_RUN

    def poll(self, now: int) -> bool:
        """Run all that is due, for a caller that comes once a millisecond. True if a task cannot wait."""
        while (outcome := self.run_next(now)) == HAS_RUN:
            pass
        return outcome == MUST_STAY_AWAKE


@micropython.viper
def _set_wait(state: ptr32, number: int, now: int, wait_ms: int) -> int:
    row = _FIRST_ROW + number * _ROW
    state[row + _WAITS_FROM] = now
    state[row + _WAITS_MS] = wait_ms
    if wait_ms < state[_QUIET_MS]:
        state[_QUIET_MS] = wait_ms
    return 0  # A viper function cannot be annotated with None.


@micropython.viper
def _choose(state: ptr32, now: int, events: int) -> int:
    """The number of the task to run, which then waits anew; or else _SLEEP or _STAY_AWAKE."""
    events = events ^ (events & state[_MUTED]) | state[_EVENTS]
    if events == 0 and (now - state[_QUIET_FROM] & _TICKS_MAX) < state[_QUIET_MS]:
        state[_HAVE_RUN] = 0
        return _SLEEP
    chosen = _SLEEP
    quiet_ms = UNTIL_WOKEN
    number = 0
    row = _FIRST_ROW
    end = state[_END]
    while row < end:
        wait_ms = state[row + _WAITS_MS]
        if events != 0 and (events & state[row + _WOKEN_BY]) != 0 and state[row + _GAP_MS] < wait_ms:
            wait_ms = state[row + _GAP_MS]
            state[row + _WAITS_MS] = wait_ms
        if wait_ms != UNTIL_WOKEN:
            left_ms = wait_ms - (now - state[row + _WAITS_FROM] & _TICKS_MAX)
            if left_ms <= 0 and chosen < 0:
                chosen = _STAY_AWAKE
                if (state[_HAVE_RUN] >> number & 1) == 0:
                    chosen = number
                    every_ms = state[row + _EVERY_MS]
                    # A task that is a little late keeps its rhythm.
                    late_ms = 0 - left_ms if wait_ms == every_ms and left_ms + every_ms > 0 else 0
                    state[row + _WAITS_FROM] = now - late_ms & _TICKS_MAX
                    state[row + _WAITS_MS] = every_ms
                    left_ms = every_ms - late_ms
            if left_ms < quiet_ms:
                quiet_ms = left_ms
        number += 1
        row += _ROW
    state[_HAVE_RUN] = (state[_HAVE_RUN] >> chosen | 1) << chosen if chosen >= 0 else 0
    state[_EVENTS] = 0
    state[_QUIET_FROM] = now
    state[_QUIET_MS] = quiet_ms
    return chosen
