"""RS232 from the pit to the PC or display board (4.2.2): infos of three bytes."""

from dsd2010.core.compat import const

SYNC = const(0x58)  # X, followed by Y and Z
FLAGS = const(0x46)  # F
ERRORS = const(0x45)  # E
LOCATION = const(0x4C)  # L
ANALOG = const(0x41)  # A
PIT_CELL = const(0x47)  # G
BRIDGE_CELL = const(0x48)  # H
BALISE = const(0x4F)  # O: never sent, but skipped

SYNC_INFO = const(0x58595A)
CYCLE = (SYNC, FLAGS, ERRORS, LOCATION, ANALOG)

BYTE_PAUSE_MS = const(2)
INFO_PAUSE_MS = const(5)
BYTE_SPACING_MIN_US = const(2900)  # from start to start; the loop's milliseconds jitter

NO_INFO = const(-1)


def info(identifier: int, first: int, second: int) -> int:
    """An info as one integer, first byte high."""
    return identifier << 16 | first << 8 | second


class InfoParser:
    """Contents can look like identifiers, so only the sync pattern says where an info starts."""

    def __init__(self) -> None:
        self._window = 0
        self._filled = 0
        self._in_step = False

    def feed(self, byte: int) -> int:
        """The info that this byte completes, or NO_INFO."""
        self._window = (self._window & 0xFFFF) << 8 | byte
        self._filled = (self._filled + 1) % 3
        if self._window == SYNC_INFO:
            self._in_step = True
            self._filled = 0
        elif self._in_step and not self._filled:
            identifier = self._window >> 16
            if identifier in (FLAGS, ERRORS, LOCATION, ANALOG, PIT_CELL, BRIDGE_CELL):
                return self._window
            self._in_step = identifier == BALISE
        return NO_INFO
