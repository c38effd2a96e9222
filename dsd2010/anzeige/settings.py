"""A copy of the pit's cells that the panel needs.

The pit does not tell when a PC on USB changes one, or when it has restarted. So they are read in rounds.
"""

from dsd2010.anzeige.sender import Sender
from dsd2010.core.cell_table import says_alignment
from dsd2010.core.compat import const
from dsd2010.core.pc_commands import READ_PIT_CELL
from dsd2010.core.ticks import ticks_diff

# Indexes into `values`. The addresses are those of `core.pit_cells`, whose tables take long to import.
ZERO_BASED = const(0)
AP = const(1)
PG1 = const(2)
VERSION = const(3)
AKT1 = const(4)
ADDRESSES = b"\xb4\x30\x31\x01\x10\x11\x12\x13\x02\x03"
DEFAULTS = b"\xff\x18\x00\x01\xff\xff\xff\xff\xff\xff"

ROUND_PAUSE_MS = const(3000)
ASK_AGAIN_MS = const(1000)
CELL_COUNT = const(10)


class Settings:
    """One request at a time. The line has no checksum, so a value that has changed is read again."""

    def __init__(self, sender: Sender) -> None:
        self._sender = sender
        self._is_asked = False
        self._since = 0
        self.values = bytearray(DEFAULTS)
        self.fresh = 0  # how many this round has read
        self.rounds = 0  # counts the finished ones; it wraps
        self.is_known = False
        self.has_changed = True  # cleared by whoever takes note

    def pit_is_recent(self) -> bool:
        """The pit tells whether the bridge is aligned, and takes a sign of life."""
        return self.is_known and says_alignment(self.values[VERSION])

    def refresh(self) -> None:
        self._is_asked = self._is_asked and not self.fresh
        self.fresh = 0

    def skip_pause(self) -> None:
        if self.fresh == CELL_COUNT:
            self.fresh = 0

    def forget(self) -> None:
        self.is_known = self._is_asked = False
        self.fresh = 0

    def hear(self, address: int, value: int, now: int) -> None:
        index = self.fresh
        if not self._is_asked or address != ADDRESSES[index]:
            return
        self._is_asked = False
        self._since = now
        if value != self.values[index]:
            self.values[index] = value
            self.has_changed = True
            return
        self.fresh += 1
        if self.fresh == CELL_COUNT:
            self.is_known = True
            self.rounds = self.rounds + 1 & 0xFF

    def poll(self, now: int) -> None:
        waited = ticks_diff(now, self._since)
        if self.fresh == CELL_COUNT:
            if waited >= ROUND_PAUSE_MS:
                self.fresh = 0
        elif not self._is_asked or waited >= ASK_AGAIN_MS:
            self._is_asked = True
            self._since = now
            self._sender.send(READ_PIT_CELL, ADDRESSES[self.fresh])
