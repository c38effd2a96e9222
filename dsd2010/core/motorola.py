"""Motorola accessory packets: from the lengths of levels to 18 bits, and between those and commands."""

from array import array

from dsd2010.core import accessory
from dsd2010.core.compat import const, micropython, ptr16, ptr32
from dsd2010.core.counters import RAIL_DAMAGED, RAIL_PACKETS, RAIL_STRAY, Counters

# Nominal: cells of 104 µs that start with a pulse of 13 or 91 µs. mfx has much the same cell,
# so the pulse is checked as well.
SHORT_PULSE_MAX_US = const(30)
LONG_PULSE_MIN_US = const(74)
LONG_PULSE_MAX_US = const(104)
CELL_MIN_US = const(92)
CELL_MAX_US = const(118)
PAUSE_MIN_US = const(300)
TWIN_PAUSE_MAX_US = const(1500)
PACKET_LEVELS = const(35)  # the last cell's rest is part of the pause

_TRITS = (0b00, 0b11, 0b10)
_DECODERS = const(80)

_NEXT = const(0)  # the number of the level that comes next, from 1; 0 while waiting for a pause
_PULSE = const(1)
_BITS = const(2)
_TWIN = const(3)  # the packet just before, if only a short pause came since
_STRAY = const(4)
_OUTCOME = const(5)

_NO_TWIN = const(-1)
_NOTHING = const(0)
_PAIR = const(1)
_BROKEN = const(2)
_CERTAINLY_BEGUN = const(5)  # fewer levels are as likely to be another protocol


@micropython.viper
def _scan(levels: ptr16, index: int, end: int, state: ptr32) -> int:
    number = state[_NEXT]
    outcome = _NOTHING
    while index < end and outcome == _NOTHING:
        level = levels[index]
        index += 1
        fits = False
        if (number & 1) != 0:
            state[_PULSE] = level
            long = 1 if level >= LONG_PULSE_MIN_US else 0
            state[_BITS] = (state[_BITS] << 1 | long) & 0x3FFFF
            fits = level <= (LONG_PULSE_MAX_US if long != 0 else SHORT_PULSE_MAX_US)
        elif number != 0:
            cell = state[_PULSE] + level
            fits = cell >= CELL_MIN_US and cell <= CELL_MAX_US

        if not fits:
            if number >= _CERTAINLY_BEGUN:
                outcome = _BROKEN
            if number != 0 or level < PAUSE_MIN_US or level > TWIN_PAUSE_MAX_US:
                state[_TWIN] = _NO_TWIN
            number = 1 if level >= PAUSE_MIN_US else 0
            state[_STRAY] += 1 - number
        elif number < PACKET_LEVELS:
            number += 1
        else:
            number = 0
            if state[_TWIN] == state[_BITS]:
                outcome = _PAIR
                state[_TWIN] = _NO_TWIN
            else:
                if state[_TWIN] != _NO_TWIN:
                    outcome = _BROKEN
                state[_TWIN] = state[_BITS]
    state[_NEXT] = number
    state[_OUTCOME] = outcome
    return index


class MotorolaDecoder:
    def __init__(self, counters: Counters) -> None:
        self._counters = counters
        # Start-up counts as a pause: the level under way then is never reported whole.
        self._state = array("i", [1, 0, 0, _NO_TWIN, 0, _NOTHING])
        self.command = accessory.NO_COMMAND

    def scan(self, levels: ptr16, index: int, end: int) -> int:
        """Read `levels[index:end]` up to the end of a packet, and return the first unread index.

        If the second of two equal accessory packets ended there, `command` is theirs; otherwise
        it is NO_COMMAND.
        """
        state = self._state
        index = _scan(levels, index, end, state)
        self.command = accessory.NO_COMMAND
        if state[_STRAY]:
            self._counters.add(RAIL_STRAY, state[_STRAY])
            state[_STRAY] = 0
        if state[_OUTCOME] == _PAIR:
            self._counters.add(RAIL_PACKETS)
            self.command = command_of(state[_BITS])
        elif state[_OUTCOME] == _BROKEN:
            self._counters.add(RAIL_DAMAGED)
        return index


def command_of(bits: int) -> int:
    """The command in a packet's 18 bits (the first sent is the highest), or NO_COMMAND."""
    decoder = 0
    for shift in range(10, 18, 2):
        trit = bits >> shift & 3
        if trit not in _TRITS:
            return accessory.NO_COMMAND
        decoder = decoder * 3 + _TRITS.index(trit)
    is_doubled = (bits ^ bits >> 1) & 0x55 == 0
    if bits & 0x300 or not is_doubled or decoder == _DECODERS:
        return accessory.NO_COMMAND
    pair = bits >> 4 & 1 | bits >> 1 & 2
    flags = (accessory.GREEN if bits & 0x40 else 0) | (accessory.ON if bits & 1 else 0)
    return accessory.command(((decoder or _DECODERS) - 1) * 4 + pair + 1, flags)


def bits_of(command: int) -> int:
    """The 18 bits of the packet for a command with an address from 1 to 320."""
    output = accessory.address_of(command) - 1
    decoder = (output // 4 + 1) % _DECODERS
    bits = 0
    for _ in range(4):
        bits = bits << 2 | _TRITS[decoder % 3]
        decoder //= 3
    data = (command & accessory.GREEN) << 6 | (output & 1) << 4 | (output & 2) << 1
    return bits << 10 | (data | (1 if command & accessory.ON else 0)) * 3
