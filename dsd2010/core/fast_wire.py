"""The single wire's fast mode (ours): a board's whole state in one frame. docs/wire.md gives the format."""

from dsd2010.core.compat import const, micropython, ptr8, ptr16

SHORT_US = const(20)  # a zero
LONG_US = const(40)  # a one
SHORTEST_US = const(10)
LONGEST_US = const(54)
_LONG_FROM_US = const(30)

PAYLOAD_BYTES = const(7)
LEVELS = const(81)  # the sender's bit, the payload and the CRC; each level is a bit
_PAYLOAD_BITS = const(56)
_CRC_POLYNOMIAL = const(0x864CFB)
_CRC_START = const(0xB704CE)

# The first bit
FROM_PIT = const(0)
FROM_BRIDGE = const(1)
BROKEN = const(-1)

# The bytes of both frames
CONTROL = const(0)
CELL_VALUE = const(6)
# of the pit's
FLAGS_01 = const(1)
TARGET = const(2)
FLAGS_03 = const(3)
DIRECT_DRIVE = const(4)
CELL_ADDRESS = const(5)
# of the bridge's
FLAGS_02 = const(1)
ERRORS = const(2)
POSITION = const(3)
SENSOR = const(4)
CURRENT = const(5)

# CONTROL. The bridge's frame repeats only the number of the last one that it heard.
NUMBER = const(0x0F)
READ_CELL = const(0x10)
WRITE_CELL = const(0x20)
HALT = const(0x40)
ANSWER_AT_ONCE = const(0x80)  # this pit needs no idle time before the answer


def sender_of(first_level: int) -> int:
    if not SHORTEST_US <= first_level <= LONGEST_US:
        return BROKEN
    return FROM_BRIDGE if first_level >= _LONG_FROM_US else FROM_PIT


@micropython.viper
def encode(sender: int, payload: ptr8, levels: ptr16) -> int:
    """Fill `levels`, low first, and return how many. The last is the idle line."""
    crc = _CRC_START
    bit = sender
    index = 0
    while index < LEVELS:
        levels[index] = LONG_US if bit != 0 else SHORT_US
        crc = (crc << 1 ^ (_CRC_POLYNOMIAL if crc >> 23 != bit else 0)) & 0xFFFFFF
        bit = payload[index >> 3] >> 7 - (index & 7) & 1 if index < _PAYLOAD_BITS else crc >> 23
        index += 1
    levels[index] = LONG_US
    return index + 1


@micropython.viper
def decode(levels: ptr16, payload: ptr8) -> int:
    """The sender of the frame in LEVELS levels, or BROKEN. Fills `payload` either way."""
    crc = _CRC_START
    byte = 0
    index = 0
    while index < LEVELS:
        level = levels[index]
        if level < SHORTEST_US or level > LONGEST_US:
            return BROKEN
        bit = 1 if level >= _LONG_FROM_US else 0
        crc = (crc << 1 ^ (_CRC_POLYNOMIAL if crc >> 23 != bit else 0)) & 0xFFFFFF
        byte = (byte << 1 | bit) & 0xFF
        if (index & 7) == 0 and index != 0 and index <= _PAYLOAD_BITS:
            payload[(index >> 3) - 1] = byte
        index += 1
    if crc != 0:
        return BROKEN
    return FROM_BRIDGE if levels[0] >= _LONG_FROM_US else FROM_PIT
