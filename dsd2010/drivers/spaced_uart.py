"""A Serial that keeps its bytes apart. A poll that comes late would otherwise shorten the pause after it."""

from time import ticks_diff, ticks_us

from dsd2010.core.pc_infos import BYTE_SPACING_MIN_US
from dsd2010.core.ports import Serial


class SpacedUart:
    def __init__(self, uart: Serial) -> None:
        self._write = uart.write
        self._written_at = ticks_us()
        self.any = uart.any
        self.readinto = uart.readinto

    def write(self, byte: bytearray) -> "int | None":
        """0 if it is too soon."""
        now = ticks_us()
        if 0 <= ticks_diff(now, self._written_at) < BYTE_SPACING_MIN_US:
            return 0
        self._written_at = now
        return self._write(byte)
