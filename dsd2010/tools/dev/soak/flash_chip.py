"""A Pico's flash under real littlefs. It counts erases, and power can fail in the middle of a write."""

import functools
import random
from collections import Counter

from littlefs import LittleFS, UserContext
from littlefs.errors import LittleFSError

from dsd2010.core.store import FOLDER
from dsd2010.tools.dev.soak.verdict import Violation, expect
from dsd2010.tools.flash.build import build_board
from dsd2010.tools.flash.filesystem import BLOCK_SIZE, pack, unpack

FILESYSTEM_BYTES = 1408 * 1024
BLOCKS = FILESYSTEM_BYTES // BLOCK_SIZE

_PAGE = 256
_ERASED = b"\xff" * BLOCK_SIZE
_ERASE_WEIGHT = 4  # erases are rare, but take most of the time
_SPREAD_EVERY = 32
_SPREAD_SIZE = 600

built_files = functools.cache(build_board)


class NorFlash(UserContext):
    """Programming clears bits, and only erasing sets them."""

    def __init__(self, image: bytearray) -> None:
        super().__init__(buffer=image)
        self.erases: Counter[int] = Counter()
        self.journal: list[tuple[int, bytes]] = []  # where each operation began, and what was there

    def read(self, cfg: object, block: int, off: int, size: int) -> bytearray:
        start = block * BLOCK_SIZE + off
        return self.buffer[start : start + size]

    def prog(self, cfg: object, block: int, off: int, data: bytes) -> int:
        for at in range(0, len(data), _PAGE):
            start = block * BLOCK_SIZE + off + at
            bits = int.from_bytes(self.buffer[start : start + _PAGE]) & int.from_bytes(data[at : at + _PAGE])
            self._change(start, bits.to_bytes(_PAGE))
        return 0

    def erase(self, cfg: object, block: int) -> int:
        self.erases[block] += 1
        self._change(block * BLOCK_SIZE, _ERASED)
        return 0

    def tear(self, chance: random.Random) -> bool:
        """Take the journal back into one of its operations, which is left half done. True for an erase."""
        weights = [_ERASE_WEIGHT if len(old) == BLOCK_SIZE else 1 for _, old in self.journal]
        (index,) = chance.choices(range(len(weights)), weights)
        for start, old in reversed(self.journal[index + 1 :]):
            self.buffer[start : start + len(old)] = old
        start, old = self.journal[index]
        size = len(old)
        some, others = chance.getrandbits(8 * size), chance.getrandbits(8 * size)
        leading = -1 << 8 * chance.randrange(size)
        done = chance.choice((some, some & others, some | others, leading, ~(1 << some % (8 * size)), -1))
        bits = int.from_bytes(self.buffer[start : start + size]) & done | int.from_bytes(old) & ~done
        self.buffer[start : start + size] = bits.to_bytes(size)
        return size == BLOCK_SIZE

    def _change(self, start: int, data: bytes) -> None:
        self.journal.append((start, bytes(self.buffer[start : start + len(data)])))
        self.buffer[start : start + len(data)] = data


class FlashChip:
    """A board's `Files`, beside its built files. It takes the same steps as `drivers/flash_files.py`."""

    def __init__(self, board: str) -> None:
        self._board = board
        self.flash = NorFlash(pack(built_files(board), FILESYSTEM_BYTES))
        self._filesystem = self._mount()
        self._writes = 0

    def read(self, name: str) -> bytes:
        try:
            with self._filesystem.open(f"/{FOLDER}/{name}", "rb") as file:
                return bytes(file.read())
        except FileNotFoundError:
            return b""

    def write(self, name: str, data: bytes) -> None:
        self.flash.journal.clear()
        if FOLDER not in self._filesystem.listdir("/"):
            self._filesystem.mkdir(f"/{FOLDER}")
        with self._filesystem.open(f"/{FOLDER}/{name}", "wb") as file:
            file.write(data)
        self._writes += 1
        if self._writes % _SPREAD_EVERY == 0:
            with self._filesystem.open(f"/{FOLDER}/spread", "wb") as file:
                file.write(bytes(_SPREAD_SIZE))

    def tear(self, name: str, data: bytes, chance: random.Random) -> bool:
        """Power fails during this write. True if that was in an erase. `restart` must follow."""
        if chance.random() < 0.1:  # cuts come too often for a board to get that far by itself
            self._writes = _SPREAD_EVERY - 1
        self.write(name, data)
        return self.flash.tear(chance)

    def restart(self) -> None:
        self._filesystem.unmount()  # frees its buffers and writes nothing
        self._filesystem = self._mount()
        self._writes = 0

    def check_program(self) -> None:
        found = unpack(self.flash.buffer)
        expect(built_files(self._board).items() <= found.items(), f"{self._board} has lost its program")

    def _mount(self) -> LittleFS:
        """As MicroPython's extmod/vfs_lfsx.c and ports/rp2/modules/_boot.py set it up."""
        filesystem = LittleFS(
            context=self.flash,
            mount=False,
            block_size=BLOCK_SIZE,
            block_count=BLOCKS,
            read_size=32,
            prog_size=_PAGE,
            cache_size=4 * _PAGE,
            lookahead_size=32,
            block_cycles=100,
        )
        try:
            filesystem.mount()
        except LittleFSError as error:
            raise Violation(f"MicroPython would format the flash of {self._board}: {error}") from error
        return filesystem
