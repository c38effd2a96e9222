"""The three-byte frames of the single wire (3.9.2, 3.9.3). A frame is one integer, first byte high."""

from dsd2010.core.compat import const

# Pit to bridge
FLAGS_01 = const(0xF7)
TARGET = const(0xA1)
FLAGS_03 = const(0xA2)
WRITE_CELL = const(0xC1)
READ_CELL = const(0xC2)
DIRECT_DRIVE = const(0xA7)
HALT = const(0xA8)  # ours: the emergency stop

# Bridge to pit
FLAGS_02 = const(0x77)
ERRORS = const(0x66)
POSITION = const(0x55)
SENSOR = const(0x44)
CURRENT = const(0x33)
CELL_VALUE = const(0x21)

# The contents of DIRECT_DRIVE
DRIVE_RUN = const(0x80)
DRIVE_DUTY = const(0x7F)


def checked_frame(identifier: int, contents: int) -> int:
    return identifier << 16 | contents << 8 | identifier ^ contents


def cell_frame(identifier: int, address: int, value: int) -> int:
    """WRITE_CELL and CELL_VALUE carry a value where the others have their check byte."""
    return identifier << 16 | address << 8 | value


def passes_check(frame: int) -> bool:
    identifier = frame >> 16
    if identifier in (WRITE_CELL, CELL_VALUE):
        return True
    return frame == checked_frame(identifier, frame >> 8 & 0xFF)
