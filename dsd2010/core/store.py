"""A board's cells, kept in flash. docs/settings.md gives the format."""

import struct
from binascii import crc32

from dsd2010.core.cell_table import CELL_COUNT, UNUSED, CellTable
from dsd2010.core.compat import const
from dsd2010.core.counters import STORE_DAMAGED, STORE_FAILED, STORE_NEWER, Counters
from dsd2010.core.ports import Files
from dsd2010.core.ticks import ticks_diff

FORMAT_VERSION = const(1)
FOLDER = "settings"  # on a board; flashing leaves it alone
SETTLE_MS = const(200)  # a burst of changes becomes one write
RETRY_MS = const(5000)

# What a board's cell STORE reads
IN_ORDER = const(0)
FELL_BACK = const(1)
NEWER = const(2)
UNWRITABLE = const(3)
STATE_MEANING = (
    "the settings in flash. 1: were damaged; 2: of a newer format; 3: cannot be written; 255: fine"
)

_LAST_GENERATION = const(0x3FFFFFFE)  # more than flash can take
_MAGIC = b"DSDS"
_HEADER = "<4sHI"  # magic, format version, generation
_HEADER_SIZE = const(10)
_CHECK_SIZE = const(4)


class Store:
    """`cells` holds the 256 settings and, behind them, bytes that are the board's own notes.

    Read `cells` freely; change it through `write`. Saves alternate between two files, so the
    one before is there if the latest is damaged.
    """

    def __init__(self, files: Files, table: CellTable, counters: Counters, note_count: int = 0) -> None:
        self._files = files
        self._table = table
        self._counters = counters
        self._generation = 0
        self._changed = False
        self._since = 0
        self._delay_ms = SETTLE_MS
        self._is_read_only = False
        self.is_unsaved = False
        self.is_doubtful = False  # something was stored that could not be read
        self.cells = table.defaults + bytes([UNUSED] * note_count)
        self._has_failed = False
        are_there = [self._load(parity) for parity in (0, 1)]
        if self._generation > 1 and not all(are_there):
            self._distrust(STORE_DAMAGED)  # the one that is gone may have been the latest

    def is_blank(self) -> bool:
        """Whether nothing has been read from flash or saved."""
        return not self._generation

    def state(self) -> int:
        if self._is_read_only:
            return NEWER
        return UNWRITABLE if self._has_failed else FELL_BACK if self.is_doubtful else IN_ORDER

    def write(self, address: int, value: int) -> None:
        if self.cells[address] != value and not self._table.is_version(address):
            self.cells[address] = value
            self.is_unsaved = self._changed = True

    def save_when_settled(self, now: int) -> bool:
        """Call while `is_unsaved`, whenever a stall would do no harm. True if they had settled."""
        if self._changed:
            self._changed = False
            self._since = now
        elif not 0 <= ticks_diff(now, self._since) < self._delay_ms:
            self._since = now
            self._delay_ms = SETTLE_MS if self.save() else RETRY_MS
            return True
        return False

    def save(self) -> bool:
        """False if flash still holds older cells that the next start would believe."""
        while self.is_unsaved and not self._is_read_only:
            generation = self._generation + 1
            record = struct.pack(_HEADER, _MAGIC, FORMAT_VERSION, generation) + bytes(self.cells)
            try:
                self._files.write(self._name(generation & 1), record + struct.pack("<I", crc32(record)))
            except OSError:
                self._counters.add(STORE_FAILED)
                self._has_failed = True
                return False
            self._has_failed = False
            self._generation = generation
            # If neither file could be read, replace both: the other might outrank this one later.
            self.is_unsaved = self.is_doubtful and generation == 1
        self.is_unsaved = False
        return True

    def _name(self, parity: int) -> str:
        return f"{self._table.board}.{parity}"

    def _load(self, parity: int) -> bool:
        """False if the file is missing or empty."""
        try:
            data = self._files.read(self._name(parity))
        except OSError:
            self._distrust(STORE_DAMAGED)
            return True
        if not data:
            return False
        record = data[:-_CHECK_SIZE]
        is_whole = len(record) >= _HEADER_SIZE and data[-_CHECK_SIZE:] == struct.pack("<I", crc32(record))
        magic, version, generation = (
            struct.unpack(_HEADER, record[:_HEADER_SIZE]) if is_whole else (b"", 0, 0)
        )
        if magic == _MAGIC and version > FORMAT_VERSION:
            self._distrust(STORE_NEWER)
            self._is_read_only = True
        elif magic != _MAGIC or len(record) < _HEADER_SIZE + CELL_COUNT or generation > _LAST_GENERATION:
            self._distrust(STORE_DAMAGED)
        elif generation > self._generation:
            self._generation = generation
            self._adopt(record[_HEADER_SIZE:])
        return True

    def _distrust(self, counter: int) -> None:
        self._counters.add(counter)
        self.is_doubtful = True

    def _adopt(self, stored: bytes) -> None:
        # Notes that a later release added are carried along; ones that are missing stay UNUSED.
        self.cells = bytearray(stored) + self.cells[len(stored) :]
        at = self._table.version_address
        self.cells[at : at + 2] = self._table.defaults[at : at + 2]
