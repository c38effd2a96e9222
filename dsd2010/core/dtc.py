"""The datagrams of the DinaSys Turntable Controller (interface 1.2): C1, command, count, data, checksum."""

from dsd2010.core.compat import const

BAUD = const(19_200)
DEVICE = const(0xC1)  # the only byte with bit 7 set
MOST_DATA = const(4)
FRAMING = const(4)  # the bytes of a datagram besides its data

OPEN = const(1)
CLOSE = const(2)
STATUS = const(3)
POLARITY = const(4)
MOVE = const(5)
TRACK_RELAY = const(6)
RESET = const(7)
STOP = const(8)
SPEEDS = const(21)
KICK = const(22)
DELAYS = const(23)
BRAKING = const(24)
BLOCK_TIME = const(25)
TABLE_TYPE = const(26)

# Unasked, from the DTC
STOP_EVENT = const(7)
EVENT = const(10)

# How many data bytes the PC sends
DATA_COUNTS = {
    OPEN: 0,
    CLOSE: 0,
    STATUS: 0,
    POLARITY: 1,
    MOVE: 3,
    TRACK_RELAY: 2,
    RESET: 0,
    STOP: 1,
    SPEEDS: 3,
    KICK: 3,
    DELAYS: 3,
    BRAKING: 1,
    BLOCK_TIME: 1,
    TABLE_TYPE: 2,
}

# The bridge's state; the middle two are also a move's direction
AT_REST = const(0)
TURNING_RIGHT = const(1)
TURNING_LEFT = const(2)
STOPPED = const(3)

# STOP
STOP_NOW = const(1)
STOP_AT_NEXT = const(2)
STOP_RESET = const(3)

# TABLE_TYPE
DTS_48 = const(1)
DTS_24 = const(2)
DTZ = const(3)

RELAY_COUNT = const(48)
MOST_BRAKING = const(6)

# What `Parser.feed` says
PENDING = const(0)
COMPLETE = const(1)
STRAY = const(2)  # a byte outside any datagram
DAMAGED = const(3)  # cut off, too long, or with a wrong checksum

_OUTSIDE = const(0)


def encode(datagram: bytearray, command: int, data: int = 0) -> None:
    """Fill `datagram`, whose length says how many data bytes it has. See `packed`."""
    count = len(datagram) - FRAMING
    datagram[0] = DEVICE
    datagram[1] = command
    datagram[2] = count
    check = DEVICE ^ command ^ count
    for index in range(count):
        datagram[3 + index] = byte = byte_of(data, index)
        check ^= byte
    datagram[3 + count] = check & 0x7F


def packed(first: int, second: int = 0, third: int = 0) -> int:
    """Data bytes as one small integer: seven bits each, the first lowest."""
    return first | second << 7 | third << 14


def byte_of(data: int, index: int) -> int:
    return data >> 7 * index & 0x7F


class Parser:
    """For either direction. After COMPLETE, `command`, `count` and `data` hold the datagram."""

    def __init__(self) -> None:
        self._taken = _OUTSIDE
        self._check = 0
        self.command = 0
        self.count = 0
        self.data = 0

    def feed(self, byte: int) -> int:
        taken = self._taken
        self._taken = _OUTSIDE
        if byte == DEVICE:
            self._taken = 1
            self._check = DEVICE & 0x7F
            return DAMAGED if taken else PENDING
        if taken == _OUTSIDE:
            return STRAY
        if byte & 0x80 or (taken == 2 and byte > MOST_DATA):
            return DAMAGED
        if taken == 1:
            self.command = byte
        elif taken == 2:
            self.count = byte
            self.data = 0
        elif taken - 3 < self.count:
            self.data |= byte << 7 * (taken - 3)
        else:
            return COMPLETE if byte == self._check else DAMAGED
        self._check ^= byte
        self._taken = taken + 1
        return PENDING
