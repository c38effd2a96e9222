"""Test mode: T2 to T8 (4). Each test ends the one before it."""

from dsd2010.core.compat import const
from dsd2010.mebtron import texts
from dsd2010.mebtron.commands import NOTHING, T2, T3, T4, T5, T6, T7, T8
from dsd2010.mebtron.ports import Bus, ResetLine
from dsd2010.mebtron.replies import CHANGE_BACKLOG, Replies
from dsd2010.mebtron.status import Status

_UNKNOWN = const(-1)


class LineTests:
    def __init__(self, bus: Bus, reset: ResetLine, status: Status, replies: Replies) -> None:
        self._bus = bus
        self._reset = reset
        self._status = status
        self._replies = replies
        self._test = NOTHING
        self._reported = _UNKNOWN

    def start(self, test: int, value: int) -> bool:
        """False, with a warning, if the value does not fit on the lines."""
        if test != T4 and test != T6 and value > (0xFF if test == T2 or test == T3 else 1):
            self._replies.warn(texts.TEST_REFUSED, test, value)
            return False
        self._test = test
        self._reported = _UNKNOWN
        bus = self._bus
        replies = self._replies
        if test != T5 or not value:
            self._reset.hold()
        bus.rest(value if test == T3 else 0)
        if test == T2:
            bus.hold_data(value)
            replies.say(texts.DATA_OUT, value)
        elif test == T3:
            replies.say(texts.ADDRESS_OUT, value)
        elif test == T5:
            if value:
                self._reset.release()
            replies.say(texts.RESET_LINE, self._reset.value())
        elif test == T7:
            if not value:
                bus.hold_read_low()
            replies.say(texts.READ_LINE, value)
        elif test == T8:
            if not value:
                bus.hold_write_low()
            replies.say(texts.WRITE_LINE, value)
        else:
            self.poll()
        return True

    def end(self) -> None:
        self._test = NOTHING

    def poll(self) -> None:
        if self._test == T4:
            self._report_change(texts.DATA_IN, self._bus.rest(0))
        elif self._test == T6:
            self._report_change(texts.STATUS_LINES, self._status.read())
        elif self._test == T5:
            self._reset.renew()

    def _report_change(self, text: bytes, value: int) -> None:
        if value != self._reported and self._replies.backlog <= CHANGE_BACKLOG:
            self._reported = value
            self._replies.say(text, value)
