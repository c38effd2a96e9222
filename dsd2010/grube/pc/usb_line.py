"""The USB port as a second serial line. It is also the way to MicroPython's prompt.

No command has three bytes below 0x80 in a row, so such runs are free to mean something else.
"""

from dsd2010.core.compat import const
from dsd2010.core.pc_infos import SYNC_INFO
from dsd2010.core.ports import Console
from dsd2010.core.ticks import ticks_diff

_TO_PROMPT = const(0x0D030D)  # Enter, Ctrl-C, Enter, as mpremote begins
_CTRL_C_TWICE = const(0x0D0303)
_BATCH = const(48)  # reaches the next sync pattern of an echo, even with ^X for control characters
_DEAF_MS = const(240)  # after such an echo; four cycles of the reports


class UsbLine:
    """A Serial. A terminal that is not raw echoes our reports, and some would read as commands."""

    def __init__(self, console: Console) -> None:
        self._read_byte = console.read_byte
        self._bytes = bytearray(_BATCH)
        self._count = 0
        self._taken = 0
        self._last_three = 0
        self._is_deaf = False
        self._echoed_at = 0
        self.now = 0  # the time, which its reader keeps up to date
        self.write = console.write

    def any(self) -> int:
        if self._taken == self._count:
            self._fetch()
        return self._count - self._taken

    def readinto(self, buffer: bytearray, count: int) -> int:
        for index in range(count):
            buffer[index] = self._bytes[self._taken + index]
        self._taken += count
        return count

    def _fetch(self) -> None:
        count = 0
        while count < _BATCH:
            byte = self._read_byte()
            if byte < 0:
                break
            self._bytes[count] = byte
            count += 1
            self._watch(byte)
        self._is_deaf = self._is_deaf and 0 <= ticks_diff(self.now, self._echoed_at) < _DEAF_MS
        self._taken = 0
        self._count = 0 if self._is_deaf else count

    def _watch(self, byte: int) -> None:
        last_three = (self._last_three & 0xFFFF) << 8 | byte
        if last_three == _TO_PROMPT:
            raise KeyboardInterrupt
        if last_three == SYNC_INFO:
            self._is_deaf = True
            self._echoed_at = self.now
        if last_three != _CTRL_C_TWICE:
            self._last_three = last_three
