"""The scheduler of all boards. A board's schedule is a table of tasks, the most urgent first."""

from array import array

from dsd2010.core.compat import TYPE_CHECKING, const, micropython, ptr32

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    Run = Callable[[int], int | None]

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
        run: "Run",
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
        self.task_names: list[str] = []
        self._runs: list[Run] = []
        self._inside = inside
        self._state = array("i", [0, 0, 0, 0, _FIRST_ROW, 0])
        self.run_next = _runner(self._state, self._runs, _chooser(self._state, outside or (lambda: assumed)))
        self.add(*tasks)

    def add(self, *tasks: Task) -> None:
        """Before the first run. For tasks that need the schedule itself, to wake others."""
        for task in tasks:
            self.task_names.append(task.name)
            self._runs.append(self._asking_inside(task.run, self._inside) if self._inside else task.run)
            self._state.extend(array("i", task.row))
        self._state[_END] = len(self._state)

    def wake(self, events: int) -> None:
        self._state[_EVENTS] |= events

    def mute(self, events: int, among: int) -> None:
        """Of the events `among`, these count no more when they come from outside, and the others do."""
        state = self._state
        state[_MUTED] = state[_MUTED] & ~among | events & among

    def poll(self, now: int) -> bool:
        """Run all that is due, for a caller that comes once a millisecond. True if a task cannot wait."""
        while (outcome := self.run_next(now)) == HAS_RUN:
            pass
        return outcome == MUST_STAY_AWAKE

    def _asking_inside(self, run: "Run", inside: "Callable[[], int]") -> "Run":
        def run_and_ask(now: int) -> "int | None":
            wait_ms = run(now)
            self.wake(inside())
            return wait_ms

        return run_and_ask


# The two functions below run more than a thousand times a second, so they are machine code. That can use no
# global name and no attribute, and at most four outer variables, or each call would allocate.


def _runner(state: ptr32, runs: "list[Run]", choose: "Callable[[int], int]") -> "Callable[[int], int]":
    no_answer = None  # viper cannot compare with None itself

    @micropython.viper
    def run_next(now: int) -> int:
        """Run the most urgent task that is due. Returns HAS_RUN, or else MUST_STAY_AWAKE or MAY_SLEEP."""
        number = int(choose(now))
        if number < 0:
            return MAY_SLEEP if number == _SLEEP else MUST_STAY_AWAKE
        answer = runs[number](now)
        if answer is not no_answer:
            wait_ms = int(answer)
            words = ptr32(state)  # type: ignore[call-overload]
            row = _FIRST_ROW + number * _ROW
            words[row + _WAITS_FROM] = now
            words[row + _WAITS_MS] = wait_ms
            if wait_ms < words[_QUIET_MS]:
                words[_QUIET_MS] = wait_ms
        return HAS_RUN

    return run_next


def _chooser(state: ptr32, outside: "Callable[[], int]") -> "Callable[[int], int]":
    @micropython.viper
    def choose(now: int) -> int:
        """The number of the task to run, which then waits anew; or else _SLEEP or _STAY_AWAKE."""
        words = ptr32(state)  # type: ignore[call-overload]
        events = int(outside())
        events = events ^ (events & words[_MUTED]) | words[_EVENTS]
        if events == 0 and (now - words[_QUIET_FROM] & _TICKS_MAX) < words[_QUIET_MS]:
            words[_HAVE_RUN] = 0
            return _SLEEP
        chosen = _SLEEP
        quiet_ms = UNTIL_WOKEN
        number = 0
        row = _FIRST_ROW
        end = words[_END]
        while row < end:
            wait_ms = words[row + _WAITS_MS]
            if events != 0 and (events & words[row + _WOKEN_BY]) != 0 and words[row + _GAP_MS] < wait_ms:
                wait_ms = words[row + _GAP_MS]
                words[row + _WAITS_MS] = wait_ms
            if wait_ms != UNTIL_WOKEN:
                left_ms = wait_ms - (now - words[row + _WAITS_FROM] & _TICKS_MAX)
                if left_ms <= 0 and chosen < 0:
                    chosen = _STAY_AWAKE
                    if (words[_HAVE_RUN] >> number & 1) == 0:
                        chosen = number
                        every_ms = words[row + _EVERY_MS]
                        # A task that is a little late keeps its rhythm.
                        late_ms = 0 - left_ms if wait_ms == every_ms and left_ms + every_ms > 0 else 0
                        words[row + _WAITS_FROM] = now - late_ms & _TICKS_MAX
                        words[row + _WAITS_MS] = every_ms
                        left_ms = every_ms - late_ms
                if left_ms < quiet_ms:
                    quiet_ms = left_ms
            number += 1
            row += _ROW
        words[_HAVE_RUN] = (words[_HAVE_RUN] >> chosen | 1) << chosen if chosen >= 0 else 0
        words[_EVENTS] = 0
        words[_QUIET_FROM] = now
        words[_QUIET_MS] = quiet_ms
        return chosen

    return choose
