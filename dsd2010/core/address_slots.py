"""The pit's address table (5.3): 28 slots, each holding the tail of its "on" packet in three cells."""

from dsd2010.core import accessory, dcc, motorola
from dsd2010.core.compat import const

# A slot is named by its first cell.
AL = const(0x04)  # light
AS = const(0x05)  # step
AT = const(0x06)  # turn
AD = const(0x07)  # direction
FUNCTION_SLOTS = (AL, AS, AT, AD)
TRACK_SLOTS = tuple(range(0x08, 0x10)) + tuple(range(0x40, 0x50))

NO_SLOT = const(-1)

# From a slot to its other cells
MOTOROLA_HALF = const(0x80)
TRACK_POSITION = const(0x30)
_ROW = const(0x10)

# A track's position cell; its low six bits are the position, from 0.
FIXED_DIRECTION = const(0x80)
FIXED_RIGHT = const(0x40)


def _code(command: int, half: int) -> int:
    """What a slot's three cells hold for a command, the first cell high."""
    if half == MOTOROLA_HALF:
        return motorola.bits_of(command)
    both = dcc.bytes_of(command)
    first = both >> 8
    second = both & 0xFF
    return (first ^ second) << 16 | (second << 1 & 0xFF) << 8 | first << 2 & 0xFF | 1


def slot_cells(slot: int, command: int, half: int = 0) -> "list[tuple[int, int]]":
    """The (address, value) pairs that make a slot listen to a command. Function slots hold green."""
    code = _code(command | accessory.ON | (accessory.GREEN if slot in FUNCTION_SLOTS else 0), half)
    return [(half + slot + row * _ROW, code >> 16 - 8 * row & 0xFF) for row in range(3)]


def find_slot(cells: bytearray, command: int, half: int) -> int:
    """The first slot that listens to an "on" command, or NO_SLOT. `half` is 0 or MOTOROLA_HALF."""
    slot = _find(cells, FUNCTION_SLOTS, _code(command | accessory.GREEN, half), half)
    return slot if slot != NO_SLOT else _find(cells, TRACK_SLOTS, _code(command, half), half)


def _find(cells: bytearray, slots: "tuple[int, ...]", code: int, half: int) -> int:
    for slot in slots:
        at = half + slot
        if cells[at] == code >> 16 and cells[at + _ROW] << 8 | cells[at + 2 * _ROW] == code & 0xFFFF:
            return slot
    return NO_SLOT
