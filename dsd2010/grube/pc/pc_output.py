"""Reports to a PC or display board (4.2.2)."""

from dsd2010.core import pc_infos, pit_cells
from dsd2010.core.compat import const
from dsd2010.core.pc_infos import BYTE_PAUSE_MS, INFO_PAUSE_MS, info
from dsd2010.core.ports import Serial
from dsd2010.core.queue import Queue
from dsd2010.core.registers import F_NOT_ALIGNED
from dsd2010.core.ticks import ticks_add, ticks_diff
from dsd2010.grube.feedback.view import View
from dsd2010.grube.pc.pc_input import PcInput

_INFO_BYTES = const(3)
_BYTE_MS = const(1)  # ten bits at 9600 baud
_USB_RETRY_MS = const(4)
INFO_MS = _INFO_BYTES * _BYTE_MS + 2 * BYTE_PAUSE_MS + INFO_PAUSE_MS


class Reports:
    """Which info a port sends next."""

    def __init__(self, view: View, pc_input: PcInput, replies: Queue) -> None:
        self._view = view
        self._pc_input = pc_input
        self._replies = replies
        self._flags_01 = view.control.flags_01
        self._flags_02 = view.flags_02
        self._reader = 8 * pc_input.port
        self._turn = 0
        self._position_sent = 0
        self._is_said_aligned = False
        self._flags_sent = self._flags()
        self._may_reply = False

    def new_flags(self) -> int:
        """Their info, which then counts as sent, or NO_INFO."""
        flags = self._flags()
        if flags == self._flags_sent:
            return pc_infos.NO_INFO
        self._flags_sent = flags
        return flags

    def next_info(self) -> int:
        flags = self._flags()
        if flags != self._flags_sent:
            self._flags_sent = flags
            return flags
        view = self._view
        if self._is_said_aligned and not self._is_aligned():
            return self._errors()
        # Replies get every other turn, so that the cycle keeps going.
        if self._replies.length and self._may_reply:
            self._may_reply = False
            return self._replies.take()
        self._may_reply = True
        identifier = pc_infos.CYCLE[self._turn]
        self._turn = (self._turn + 1) % len(pc_infos.CYCLE)
        if identifier == pc_infos.FLAGS:
            return flags
        if identifier == pc_infos.ERRORS:
            return self._errors()
        if identifier == pc_infos.LOCATION:
            self._position_sent = view.bridge.position
            return info(identifier, view.target(), view.position())
        if identifier == pc_infos.ANALOG:
            return info(identifier, view.shown_by(pit_cells.DBG), view.shown_by(pit_cells.DBG2))
        return pc_infos.SYNC_INFO

    def _flags(self) -> int:
        view = self._view
        closings = view.take_closings(self._reader) if view.bridge.closings else 0
        return pc_infos.FLAGS << 16 | self._flags_01() << 8 | self._flags_02(closings)

    def _is_aligned(self) -> bool:
        """Only at the position that this port has been told."""
        return self._view.control.is_aligned and self._view.bridge.position == self._position_sent

    def _errors(self) -> int:
        view = self._view
        self._is_said_aligned = self._is_aligned()
        errors = view.control.errors() | self._pc_input.errors
        return info(
            pc_infos.ERRORS, errors | (0 if self._is_said_aligned else F_NOT_ALIGNED), view.errors_02()
        )


class PcOutput:
    """One info in INFO_MS. With `has_pauses` its bytes are spread out, as original display boards need."""

    def __init__(self, serial: Serial, reports: Reports, has_pauses: bool) -> None:
        self._write = serial.write
        self._reports = reports
        self._byte_ms = _BYTE_MS + BYTE_PAUSE_MS if has_pauses else 0
        self._info = bytearray(_INFO_BYTES)
        self._sent = _INFO_BYTES
        whole = memoryview(self._info)
        # What the port is offered, by the number of bytes that it has taken
        self._rests = [whole[sent : sent + 1 if has_pauses else _INFO_BYTES] for sent in range(_INFO_BYTES)]
        self.due_at = 0
        self.read_at = 0  # when the port last took a byte

    def hasten(self, now: int) -> None:
        """Changed flags go out at once. For a port that needs no pauses."""
        if self._sent == _INFO_BYTES and (flags := self._reports.new_flags()) != pc_infos.NO_INFO:
            self._begin(flags)
            self.due_at = now
            self.poll(now)

    def poll(self, now: int) -> int:
        """Returns in how many milliseconds the next byte is due."""
        wait_ms = ticks_diff(self.due_at, now)
        if 0 < wait_ms <= INFO_MS:
            return wait_ms
        if self._sent == _INFO_BYTES:
            self._begin(self._reports.next_info())
        while taken := self._write(self._rests[self._sent]):  # type: ignore[arg-type]
            self._sent += taken
            self.read_at = now
            wait_ms = self._byte_ms if self._sent < _INFO_BYTES else INFO_MS - 2 * self._byte_ms
            if wait_ms:
                self.due_at = ticks_add(now, wait_ms)
                return wait_ms
        return 1 if self._byte_ms else _USB_RETRY_MS

    def _begin(self, info: int) -> None:
        data = self._info
        data[0] = info >> 16
        data[1] = info >> 8 & 0xFF
        data[2] = info & 0xFF
        self._sent = 0
