"""A Serial that keeps its bytes apart. A poll that comes late would otherwise shorten the pause after it."""

from time import ticks_diff, ticks_us

from dsd2010.core.compat import const
from dsd2010.core.pc_infos import BYTE_SPACING_MIN_US
from dsd2010.core.ports import Serial

_LONGEST_WAIT_US = const(300)


class SpacedUart:
    def __init__(self, uart: Serial) -> None:
        self._write = uart.write
        self._written_at = ticks_us()
        self.any = uart.any
        self.readinto = uart.readinto

    def write(self, byte: bytearray) -> "int | None":
        """0 if it is too soon. It waits out a short rest, as the next try would be a millisecond later."""
        while 0 <= (passed_us := ticks_diff(now := ticks_us(), self._written_at)) < BYTE_SPACING_MIN_US:
            if passed_us < BYTE_SPACING_MIN_US - _LONGEST_WAIT_US:
                return 0
        self._written_at = now
        return self._write(byte)
