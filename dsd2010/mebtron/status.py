"""The four status lines, each 0 when it is active (5.1)."""

from dsd2010.core.compat import const
from dsd2010.core.ports import Input
from dsd2010.mebtron import texts
from dsd2010.mebtron.replies import CHANGE_BACKLOG, Replies

_UNKNOWN = const(-1)


class Status:
    def __init__(self, lines: "tuple[Input, Input, Input, Input]", replies: Replies) -> None:
        self._reset = lines[0].value
        self._overheat = lines[1].value
        self._short_circuit = lines[2].value
        self._emergency_stop = lines[3].value
        self._replies = replies
        self._reported = _UNKNOWN
        self.is_owed = False  # a report waits for room on the wire

    def read(self) -> int:
        return (
            self._reset() << 3 | self._overheat() << 2 | self._short_circuit() << 1 | self._emergency_stop()
        )

    def report(self) -> None:
        self._reported = _UNKNOWN
        self.report_change()

    def report_change(self) -> None:
        bits = self.read()
        if bits == self._reported:
            self.is_owed = False
            return
        self.is_owed = self._replies.backlog > CHANGE_BACKLOG
        if not self.is_owed:
            self._reported = bits
            self._replies.say(texts.STATUS, bits)
