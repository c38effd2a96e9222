"""The one loop of a board."""

import gc
from time import sleep_ms, ticks_diff, ticks_ms

import micropython
from machine import Timer, reset

from dsd2010.core.compat import TYPE_CHECKING, const
from dsd2010.core.ports import Board
from dsd2010.drivers import watchdog
from dsd2010.drivers.pio_fifo import stop_channels

if TYPE_CHECKING:
    from collections.abc import Callable

# A soft reset freezes PIO pins as they are, so a frame or pulse under way must get to its end.
_OUTPUTS_SETTLE_MS = const(60)
_STUCK_FROM_MS = const(30)
_ALARM_EVERY_MS = const(20)
_LAST_ALARMS = const(5)  # outlast an exchange in the wire's documented mode
_EARLY_MS = const(10_000)


@micropython.asm_thumb
def _sleep_until_interrupt() -> int:  # type: ignore[return]
    """`machine.idle` sets a timer of its own and wakes twice, which costs 2 % of the CPU."""
    wfi()  # type: ignore[name-defined]  # noqa: F821


class Loop:
    """Runs a board's tasks one at a time. When none is due, it sleeps until the next millisecond.

    `alarm` is for harm that the board's own outputs cannot end. It is called again and again while a
    task does not return, and when the loop ends.

    All our boards have a schedule. One without is polled once a millisecond, and `hurry` follows a poll
    that returns True.
    """

    def __init__(
        self,
        board: Board,
        hurry: "Callable[[int], bool] | None" = None,
        alarm: "Callable[[], None] | None" = None,
    ) -> None:
        self._board = board
        self._hurry = hurry
        self._alarm = alarm
        self._ticks_due = 0

    def run(self) -> None:
        """Ctrl-C leads to the prompt. After an exception or a hang the board restarts."""
        gc.collect()
        began = ticks_ms()
        feed = watchdog.arm().feed
        timer = Timer(
            -1, mode=Timer.PERIODIC, freq=1000, callback=self._tick_and_watch if self._alarm else self._tick
        )
        try:
            self._run_for_ever(feed)
        except Exception as error:
            try:
                feed()  # for the saves that follow
                self._end(timer)
            finally:
                if watchdog.note_crash(error, 0 <= ticks_diff(ticks_ms(), began) < _EARLY_MS):
                    reset()
                watchdog.disarm()
            raise
        except BaseException:
            watchdog.disarm()
            self._end(timer)
            raise

    def _run_for_ever(self, feed: "Callable[[], None]") -> None:
        run_next = getattr(self._board, "run_next", self._board.poll)
        run_more = self._hurry or run_next
        while True:
            if not self._ticks_due:
                _sleep_until_interrupt()
                continue  # MicroPython runs the timer's callback at a jump, so one must precede the test.
            self._ticks_due = 0
            now = ticks_ms()
            feed()
            is_busy = run_next(now)
            while is_busy and not self._ticks_due:
                is_busy = run_more(now)

    def _tick(self, _timer: Timer) -> None:
        """It has no branch: MicroPython would raise a Ctrl-C there, and drop it."""
        self._ticks_due += 1

    def _tick_and_watch(self, _timer: Timer) -> None:
        """It runs at any branch, so in a hung task too. Only for a board that reads Ctrl-C itself."""
        self._ticks_due = due = self._ticks_due + 1
        if due == _STUCK_FROM_MS and self._alarm:
            self._ticks_due -= _ALARM_EVERY_MS
            self._alarm()

    def _end(self, timer: Timer) -> None:
        micropython.kbd_intr(-1)  # a second Ctrl-C must not cut this short; the prompt brings it back
        timer.deinit()
        try:
            if self._alarm:
                for _ in range(_LAST_ALARMS):
                    self._alarm()
                    sleep_ms(_ALARM_EVERY_MS)
            self._board.shut_down()
        finally:
            sleep_ms(_OUTPUTS_SETTLE_MS)
            stop_channels()  # or the rings would write into the heap of whatever runs next
