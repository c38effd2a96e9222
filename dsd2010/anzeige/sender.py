"""Commands to the pit (4.2.3), with the pauses of 4.2.1: an original pit may need them."""

from dsd2010.core.compat import const
from dsd2010.core.pc_infos import BYTE_PAUSE_MS, INFO_PAUSE_MS
from dsd2010.core.ports import Serial
from dsd2010.core.queue import Queue
from dsd2010.core.ticks import ticks_diff

_BYTE_MS = const(1)  # ten bits at 9600 baud
_CAPACITY = const(48)  # several times what fingers can ask for while it drains


class Sender:
    def __init__(self, serial: Serial) -> None:
        self._write = serial.write
        self._byte = bytearray(1)
        self._sent_at = 0
        self._wait_ms = 0
        self.waiting = Queue(_CAPACITY)

    def send(self, kind: int, first: int, second: int = 0) -> None:
        """As `pc_commands.encode`, which allocates. Only a cell's address may have bit 7 set."""
        waiting = self.waiting
        if waiting.length < _CAPACITY - 2:
            waiting.put(kind | first >> 7)
            waiting.put(first & 0x7F)
            waiting.put(second)

    def poll(self, now: int) -> None:
        if not self.waiting.length or 0 <= ticks_diff(now, self._sent_at) < self._wait_ms:
            return
        self._byte[0] = self.waiting.peek()
        if self._write(self._byte):
            self.waiting.take()
            self._sent_at = now
            self._wait_ms = _BYTE_MS + (BYTE_PAUSE_MS if self.waiting.length % 3 else INFO_PAUSE_MS)

    def send_last(self, command: bytes) -> None:
        """Drop what waits, and send this without the loop."""
        self.waiting.length = 0
        for byte in command:
            self._byte[0] = byte
            while not self._write(self._byte):
                pass
