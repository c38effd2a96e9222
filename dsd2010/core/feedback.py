"""The four bytes of the feedback output and of S88 (2.6.3.1). Bit 0 of the first goes out first."""

from dsd2010.core.compat import const

STATUS = const(0)
POSITION = const(1)
TARGET = const(2)
ERRORS = const(3)
LENGTH = const(4)

BRIDGE_BITS = const(0x7F)  # of STATUS and ERRORS, as in the bridge's registers
SECOND_HALF = const(0x80)  # in STATUS
BRIDGE_SILENT = const(0x80)  # in ERRORS

NO_POSITION = const(0x00)  # in POSITION
NO_POSITION_FROM_0 = const(0xFF)  # where positions count from 0

HALF_BIT_MS = const(6)


def bcd(number: int) -> int:
    return number // 10 << 4 | number % 10
