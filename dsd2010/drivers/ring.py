"""A ring that DMA fills from a peripheral without end. It runs on while a flash write stalls the CPU."""

import gc
from array import array

import uctypes

from dsd2010.core.compat import const, ptr16
from dsd2010.drivers import pio_fifo

_DMA_BASE = 0x50000000
_CHANNEL_SIZE = 0x40
_TRANS_COUNT = 0x08
_AL1_TRANS_COUNT_TRIG = 0x1C
_SPARE_BYTES = const(96 * 1024)  # that the search for a boundary may take for a moment
_LAP = const(1 << 20)  # transfers until the second channel restarts the first


def _memory_for(size: int) -> bytearray:
    """DMA wraps on an address boundary. Twice the size is sure to span one, but wastes half.

    Blocks that are too large for the heap's holes come one behind the other, so a filler leads there too.
    """
    gc.collect()  # A collection between the blocks would open holes for them.
    memory = bytearray(size)
    misses = []  # kept until the end, so that the holes which they have filled stay closed
    try:
        for _ in range(_SPARE_BYTES // (3 * size)):
            if gap := -uctypes.addressof(memory) % size:
                misses.append((memory, bytearray(size + gap)))
                memory = bytearray(size)
    except MemoryError:
        pass  # Twice the size will do.
    misses.clear()
    return bytearray(2 * size) if uctypes.addressof(memory) % size else memory


class Ring:
    """`length` half-words, a power of two. `take` says which of `items` are new."""

    def __init__(self, register: int, data_request: int, length: int) -> None:
        size = 2 * length
        size_bits = 1
        while 1 << size_bits < size:
            size_bits += 1
        self._memory = _memory_for(size)
        start = -uctypes.addressof(self._memory) % size
        self.items: ptr16 = memoryview(self._memory)[start : start + size]  # type: ignore[assignment]
        self.mask = length - 1
        self.first = 0
        self._taken = 0

        self._lap = array("I", [_LAP])
        self._filler = pio_fifo.claim_channel()
        self.count_register = _DMA_BASE + self._filler.channel * _CHANNEL_SIZE + _TRANS_COUNT
        self._restarter = pio_fifo.claim_channel()
        self._restarter.config(
            read=self._lap,
            write=_DMA_BASE + self._filler.channel * _CHANNEL_SIZE + _AL1_TRANS_COUNT_TRIG,
            count=1,
            ctrl=self._restarter.pack_ctrl(inc_read=False, inc_write=False),
        )
        self._filler.config(
            read=register,
            write=self.items,
            count=_LAP,
            ctrl=self._filler.pack_ctrl(
                size=1,
                inc_read=False,
                ring_sel=True,
                ring_size=size_bits,
                treq_sel=data_request,
                chain_to=self._restarter.channel,
            ),
            trigger=True,
        )

    def has_news(self) -> int:
        """How many items are new."""
        return -self._filler.count - self._taken & _LAP - 1

    def take(self, most: int) -> int:
        """How many items are new, up to `most`. They start at index `first` and wrap by `mask`."""
        written = -self._filler.count
        waiting = (written - self._taken) & (_LAP - 1)
        if not waiting:
            return 0
        if waiting > self.mask:
            # Overrun: go on in the newer half, clear of where DMA is writing.
            waiting = self.mask >> 1
            self._taken = written - waiting
        count = waiting if waiting < most else most
        self.first = self._taken & self.mask
        self._taken = (self._taken + count) & (_LAP - 1)
        return count
