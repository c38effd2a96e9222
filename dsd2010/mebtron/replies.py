"""The lines that wait for the PC. A PC can ask for more than the wire carries, and none may hold it up."""

from array import array

from dsd2010.core.compat import const, micropython, ptr8, ptr32
from dsd2010.mebtron.ports import PcLine

_SIZE = const(512)  # a quarter of a second on the wire
_LONGEST_LINE = const(40)

# What is less urgent stops at a smaller backlog, and so leaves room for the rest.
OCCUPANCY_BACKLOG = const(16)
_WARNING_BACKLOG = const(256)
CHANGE_BACKLOG = const(384)

_NUMBER = const(35)  # "#"
_BIT = const(63)  # "?"
_NAME = const(64)  # "@"
_ZERO = const(48)


class Replies:
    """A line goes out whole or not at all."""

    def __init__(self, port: PcLine) -> None:
        self._write = port.write
        self._ring = bytearray(_SIZE)
        self._start = 0
        self._arguments = array("i", (0, 0, 0))
        self.backlog = 0  # bytes

    def say(self, text: bytes, first: int = 0, second: int = 0) -> None:
        """`text` is one of `texts`."""
        if self.backlog <= _SIZE - _LONGEST_LINE:
            arguments = self._arguments
            arguments[0] = self._start + self.backlog
            arguments[1] = first
            arguments[2] = second
            self.backlog += _render(self._ring, text, len(text), arguments)  # type: ignore[arg-type]

    def warn(self, text: bytes, first: int = 0, second: int = 0) -> None:
        if self.backlog <= _WARNING_BACKLOG:
            self.say(text, first, second)

    def send(self) -> None:
        start = self._start
        end = start + self.backlog
        count = self._write(self._ring, start, end if end < _SIZE else _SIZE)
        self._start = start + count & _SIZE - 1
        self.backlog -= count

    def discard(self) -> None:
        self.backlog = 0


@micropython.viper
def _render(ring: ptr8, text: ptr8, length: int, arguments: ptr32) -> int:
    """`arguments` are the place in the ring and two values. Returns the line's length, with its CRLF."""
    at = arguments[0]
    value = arguments[1]
    bit = 4
    for index in range(length):
        byte = text[index]
        if byte == _NUMBER:
            place = 1
            while place * 10 <= value:
                place *= 10
            while place > 1:
                ring[at & _SIZE - 1] = _ZERO + value // place % 10
                at += 1
                place //= 10
            byte = _ZERO + value % 10
            value = arguments[2]
        elif byte == _NAME:
            ring[at & _SIZE - 1] = value >> 8
            at += 1
            byte = value & 0xFF
            value = arguments[2]
        elif byte == _BIT:
            bit -= 1
            byte = _ZERO + (value >> bit & 1)
        ring[at & _SIZE - 1] = byte
        at += 1
    ring[at & _SIZE - 1] = 13
    ring[at + 1 & _SIZE - 1] = 10
    return at + 2 - arguments[0]
