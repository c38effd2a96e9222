"""Reads the throttles' addresses in turn, and reports what has changed (5.2)."""

from dsd2010.core.compat import const, micropython, ptr8
from dsd2010.core.queue import Queue
from dsd2010.mebtron import texts
from dsd2010.mebtron.ports import Bus
from dsd2010.mebtron.replies import OCCUPANCY_BACKLOG, Replies
from dsd2010.mebtron.throttles import TWO_WAY_END, Throttles

_READS_A_POLL = const(16)

# An address's further bytes in the table, counted from its first.
_KNOWN = const(150)  # the value that the PC has, or is about to get
_IS_WAITING = const(300)


class Occupancy:
    """A value is kept until it is sent, so a busy wire does not hide a train that has passed."""

    def __init__(self, bus: Bus, throttles: Throttles, replies: Replies) -> None:
        self._read_into = bus.read_into
        self._throttles = throttles
        self._replies = replies
        self._table = bytearray(3 * TWO_WAY_END)  # begins with the values last read
        self._waiting = Queue(TWO_WAY_END)
        self._address = 0
        self._range_end = 0

    def begin(self) -> None:
        """The PC takes every address as 0 until it hears otherwise."""
        _clear(self._table, len(self._table))
        self._waiting.length = 0
        self._range_end = 0
        self._turn_to_other_range()

    def poll(self) -> None:
        table = self._table
        address = self._address
        self._address = end = min(address + _READS_A_POLL, self._range_end)
        self._read_into(table, address, end)
        while (address := _take_change(table, address, end)) < end:
            self._waiting.put(address)
        if end == self._range_end:
            self._turn_to_other_range()
        if self._waiting.length and self._replies.backlog <= OCCUPANCY_BACKLOG:
            address = self._waiting.take()
            table[_IS_WAITING + address] = 0
            self._replies.say(texts.OCCUPANCY, address, table[_KNOWN + address])

    def _turn_to_other_range(self) -> None:
        throttles = self._throttles
        if self._range_end == throttles.one_way_max + 1:
            self._address = throttles.two_way_min
            self._range_end = throttles.two_way_max + 1
        else:
            self._address = throttles.one_way_min
            self._range_end = throttles.one_way_max + 1


@micropython.viper
def _take_change(table: ptr8, address: int, end: int) -> int:
    """The next address with a new value, which is now known and waiting; else `end`."""
    while address < end:
        if table[address] != table[_KNOWN + address] and table[_IS_WAITING + address] == 0:
            table[_KNOWN + address] = table[address]
            table[_IS_WAITING + address] = 1
            break
        address += 1
    return address


@micropython.viper
def _clear(table: ptr8, length: int) -> int:
    for index in range(length):
        table[index] = 0
    return length  # viper takes no `-> None`
