"""DCC: from the lengths of levels to packets, and between packets and accessory commands."""

from array import array

from dsd2010.core import accessory
from dsd2010.core.compat import const, micropython, ptr8, ptr16, ptr32
from dsd2010.core.counters import RAIL_DAMAGED, RAIL_PACKETS, RAIL_STRAY, Counters

# Optocouplers and slow analysers skew the halves of a bit but keep their sum.
ONE_HALF_MIN_US = const(35)
ONE_HALF_MAX_US = const(77)  # the middle of the standard's gap
ONE_MAX_US = const(154)
SKEWED_ONE_MAX_US = const(132)  # up to this sum, a half inside the gap still belongs to the preamble
ZERO_HALF_SURE_US = const(90)
ZERO_HALF_MAX_US = const(10_500)
PREAMBLE_MIN_HALVES = const(20)
PACKET_MIN_BYTES = const(3)
PACKET_MAX_BYTES = const(32)

# The rail's timer reports a level that lasts this long without waiting for its end.
RAIL_LIMIT_US = const(11_000)

_PREVIOUS = const(0)
_ONES = const(1)  # halves of ones in a row, in or out of a packet
_HALVES = const(2)  # since the last byte began, its leading zero included; 0 outside a packet
_LENGTH = const(3)
_SHIFTER = const(4)
_STRAY = const(5)
_CHECK = const(6)
_SKIPS_OTHERS = const(7)
_GOOD = const(8)  # packets, skipped ones too
_OUTCOME = const(9)

_NOTHING = const(0)
_ENDED = const(1)
_BROKEN = const(2)

_LEADING_BIT_DONE = const(2)
_BYTE_DONE = const(18)
_SEPARATOR_DONE = const(20)


@micropython.viper
def _scan(levels: ptr16, index: int, end: int, state: ptr32, packet: ptr8) -> int:
    previous = state[_PREVIOUS]
    ones = state[_ONES]
    halves = state[_HALVES]
    outcome = _NOTHING
    while index < end and outcome == _NOTHING:
        half = levels[index]
        index += 1
        both = previous + half

        if halves != 0:
            halves += 1
        if halves != 0 and (halves & 1) == 0:
            bit = -1
            if previous >= ONE_HALF_MIN_US and half >= ONE_HALF_MIN_US:
                if both <= ONE_MAX_US:
                    if previous < ZERO_HALF_SURE_US and half < ZERO_HALF_SURE_US:
                        bit = 1
                elif previous > ONE_HALF_MAX_US:
                    if half > ONE_HALF_MAX_US and previous <= ZERO_HALF_MAX_US and half <= ZERO_HALF_MAX_US:
                        bit = 0
                elif halves == _SEPARATOR_DONE and half > ONE_MAX_US:
                    bit = 1  # the end bit ran into a cutout or silence

            if halves == _LEADING_BIT_DONE:
                if bit != 0:
                    halves = 0
            elif bit < 0:
                outcome = _BROKEN
            elif halves != _SEPARATOR_DONE:
                state[_SHIFTER] = (state[_SHIFTER] << 1 | bit) & 0xFF
                if halves == _BYTE_DONE:
                    packet[state[_LENGTH]] = state[_SHIFTER]
                    state[_CHECK] ^= state[_SHIFTER]
                    state[_LENGTH] += 1
            elif bit == 1:
                halves = 0
                if state[_CHECK] != 0 or state[_LENGTH] < PACKET_MIN_BYTES:
                    outcome = _BROKEN
                else:
                    state[_GOOD] += 1
                    if state[_SKIPS_OTHERS] == 0 or (packet[0] & 0xC0) == 0x80:
                        outcome = _ENDED
            elif state[_LENGTH] == PACKET_MAX_BYTES:
                outcome = _BROKEN
            else:
                halves = _LEADING_BIT_DONE

        if half < ONE_HALF_MIN_US:
            state[_STRAY] += 1
            ones = 0
        elif half <= ONE_HALF_MAX_US or (half < ZERO_HALF_SURE_US and both <= SKEWED_ONE_MAX_US):
            ones += 1 if ones < PREAMBLE_MIN_HALVES else 0
        else:
            # The start bit gives the phase: a cutout leaves an odd number of halves before it.
            if ones == PREAMBLE_MIN_HALVES and halves == 0:
                halves = 1
                state[_LENGTH] = 0
                state[_CHECK] = 0
            ones = 0
        previous = half

    state[_PREVIOUS] = previous
    state[_ONES] = ones
    state[_HALVES] = halves if outcome == _NOTHING else 0
    state[_OUTCOME] = outcome
    return index


class DccDecoder:
    def __init__(self, counters: Counters, wants_accessories_only: bool = False) -> None:
        self._counters = counters
        self._state = array("i", [0] * (_OUTCOME + 1))
        self._state[_SKIPS_OTHERS] = wants_accessories_only
        self.packet = bytearray(PACKET_MAX_BYTES)
        self.length = 0
        self.command = accessory.NO_COMMAND

    def scan(self, levels: ptr16, index: int, end: int) -> int:
        """Read `levels[index:end]` up to the end of a packet, and return the first unread index.

        If a good packet ended there, it is `packet[:length]`; otherwise `length` is 0.
        `command` is its accessory command, or NO_COMMAND.
        """
        state = self._state
        index = _scan(levels, index, end, state, self.packet)
        self.length = 0
        self.command = accessory.NO_COMMAND
        if state[_STRAY]:
            self._counters.add(RAIL_STRAY, state[_STRAY])
            state[_STRAY] = 0
        if state[_GOOD]:
            self._counters.add(RAIL_PACKETS, state[_GOOD])
            state[_GOOD] = 0
        if state[_OUTCOME]:
            self._end_packet()
        return index

    def _end_packet(self) -> None:
        if self._state[_OUTCOME] == _BROKEN:
            self._counters.add(RAIL_DAMAGED)
            return
        self.length = self._state[_LENGTH]
        if self.length == 3:
            self.command = command_of(self.packet[0], self.packet[1])


def command_of(first: int, second: int) -> int:
    """The command in a basic accessory packet, `10AAAAAA 1aaaDPPR`, or NO_COMMAND."""
    if first & 0xC0 != 0x80 or not second & 0x80:
        return accessory.NO_COMMAND
    output = (~second & 0x70) << 4 | (first & 0x3F) << 2 | second >> 1 & 3
    return accessory.command(output - 3, (accessory.ON if second & 0x08 else 0) | second & accessory.GREEN)


def bytes_of(command: int) -> int:
    """The first two bytes of the packet for a command, the first one high."""
    output = accessory.address_of(command) + 3
    first = 0x80 | output >> 2 & 0x3F
    second = 0x80 | ~output >> 4 & 0x70 | (output & 3) << 1 | command & accessory.GREEN
    return first << 8 | second | (0x08 if command & accessory.ON else 0)


EMERGENCY_STOP = command_of(0xBF, 0x86)  # for all accessory decoders
