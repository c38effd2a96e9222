"""RS232 from the PC or display board to the pit (4.2.3): three bytes, the first with bit 7 set."""

from dsd2010.core.compat import const
from dsd2010.core.counters import SERIAL_CUT_OFF, SERIAL_STRAY, SERIAL_UNKNOWN, Counters

BAUD = const(9600)

SET_FLAGS_01 = const(0xC1)
SET_FLAGS_03 = const(0xC2)
SET_TARGET = const(0xC4)
WRITE_PIT_CELL = const(0xE0)
READ_PIT_CELL = const(0xF0)
WRITE_BRIDGE_CELL = const(0x80)
READ_BRIDGE_CELL = const(0x90)
DIRECT_DRIVE = const(0xA0)

# The third byte of DIRECT_DRIVE
DIRECT_RUN = const(0x01)
DIRECT_LEFT = const(0x02)
DIRECT_LOAD_CONTROL = const(0x04)
_DIRECT_OPTIONS = const(0x07)

# What a byte came to
PENDING = const(0)
COMPLETE = const(1)
BROKEN = const(2)

NO_KIND = const(0)


def encode(kind: int, first: int, second: int = 0) -> bytes:
    """For the cell commands, `first` is the address and `second` the value."""
    identifier = kind + (first >> 7) + (second >> 7 << 1)
    if not (0 <= first <= 0xFF and 0 <= second <= 0xFF and _kind_of(identifier) == kind):
        raise ValueError(f"command {kind:02X} cannot carry {first} and {second}")
    marker = 0x80 if kind == DIRECT_DRIVE else 0
    return bytes((identifier, first & 0x7F, second & 0x7F | marker))


def _kind_of(identifier: int) -> int:
    if identifier & 0xFC in (WRITE_PIT_CELL, WRITE_BRIDGE_CELL):
        return identifier & 0xFC
    if identifier & 0xFE in (READ_PIT_CELL, READ_BRIDGE_CELL):
        return identifier & 0xFE
    return identifier if identifier in (SET_FLAGS_01, SET_FLAGS_03, SET_TARGET, DIRECT_DRIVE) else NO_KIND


class CommandParser:
    """After COMPLETE, `kind`, `first` and `second` hold the command, top bits put back.

    After BROKEN, `broken_kind` is the kind of command that was cut off, or NO_KIND.
    """

    def __init__(self, counters: Counters) -> None:
        self._counters = counters
        self.missing = 0
        self.kind = NO_KIND
        self.broken_kind = NO_KIND
        self.first = 0
        self.second = 0

    def feed(self, byte: int) -> int:
        if self.missing == 1 and self.kind == DIRECT_DRIVE:
            # Its third byte may have bit 7 set, and then looks like the start of a cell write.
            if byte & 0x7F <= _DIRECT_OPTIONS:
                byte &= 0x7F
            elif byte < 0x80:
                return self.give_up()
        if byte & 0x80:
            return self._begin(byte)
        if self.missing == 2:
            self.first |= byte
            self.missing = 1
            return PENDING
        if self.missing == 1:
            self.second |= byte
            self.missing = 0
            return COMPLETE
        self._counters.add(SERIAL_STRAY)
        self.broken_kind = NO_KIND
        return BROKEN

    def give_up(self) -> int:
        """Drop the command under way."""
        self._counters.add(SERIAL_CUT_OFF)
        self.broken_kind = self.kind
        self.missing = 0
        return BROKEN

    def _begin(self, identifier: int) -> int:
        self.broken_kind = NO_KIND
        outcome = self.give_up() if self.missing else PENDING
        self.kind = _kind_of(identifier)
        if self.kind == NO_KIND:
            self._counters.add(SERIAL_UNKNOWN)
            return BROKEN
        top_bits = identifier - self.kind
        self.first = (top_bits & 1) << 7
        self.second = (top_bits & 2) << 6
        self.missing = 2
        return outcome
