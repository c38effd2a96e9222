"""The PC's lines, such as `N1:5:12`. A command's code is its two characters."""

from array import array

from dsd2010.core.compat import const, micropython, ptr8, ptr32
from dsd2010.mebtron.ports import PcLine

BAUD = const(19200)
LONGEST_LINE = const(32)
LARGEST_NUMBER = const(65535)

NOTHING = const(0)
GARBLED = const(1)
OVERLONG = const(2)

G1 = const(0x4731)  # the addresses of the one-way throttles
G2 = const(0x4732)  # those of the two-way throttles
G3 = const(0x4733)  # to test mode
N1 = const(0x4E31)  # speed
N2 = const(0x4E32)  # voltage and direction
N3 = const(0x4E33)  # output
N4 = const(0x4E34)  # status
N5 = const(0x4E35)  # dummy
N6 = const(0x4E36)  # reset
N7 = const(0x4E37)  # watchdog off
N8 = const(0x4E38)  # watchdog on
T0 = const(0x5430)  # out of test mode
T2 = const(0x5432)  # data out
T3 = const(0x5433)  # address out
T4 = const(0x5434)  # data in
T5 = const(0x5435)  # the reset line
T6 = const(0x5436)  # the status lines
T7 = const(0x5437)  # the read line
T8 = const(0x5438)  # the write line

_WITH_PARAMETERS = ((G3, N4, N5, N6, N7, N8, T0, T4, T6), (T2, T3, T5, T7, T8), (G1, G2, N1, N2, N3))
_CHUNK = const(32)  # the UART's FIFO

_CR = const(13)
_LF = const(10)
_SPACE = const(32)
_COMMA = const(44)
_ZERO = const(48)
_NINE = const(57)
_COLON = const(58)
_SEMICOLON = const(59)

# Places in a reader's state.
_TAKEN = const(0)
_FETCHED = const(1)
_LENGTH = const(2)


class CommandReader:
    def __init__(self, port: PcLine) -> None:
        self._read_into = port.read_into
        self._chunk = bytearray(_CHUNK)
        self._line = bytearray(LONGEST_LINE)
        self._state = array("i", (0, 0, 0))
        self.parameters = array("i", (0, 0))  # of the command last taken

    def fetch(self) -> int:
        """Get the bytes that have come, once `take` has used up the last ones. Returns their count."""
        count = self._read_into(self._chunk)
        if count:
            self._state[_TAKEN] = 0
            self._state[_FETCHED] = count
        return count

    def take(self) -> int:
        """The next line's command, GARBLED or OVERLONG; NOTHING if no further line is complete."""
        while (length := _gather(self._chunk, self._line, self._state)) >= 0:
            if length > LONGEST_LINE:
                return OVERLONG
            parsed = _parse(self._line, length, self.parameters)
            if parsed != NOTHING:
                command = parsed >> 2
                return command if command in _WITH_PARAMETERS[parsed & 3] else GARBLED
        return NOTHING

    def discard(self) -> None:
        """Drop what has come, and the line that was begun."""
        self._read_into(self._chunk)
        self._state[_LENGTH] = 0


@micropython.viper
def _gather(chunk: ptr8, line: ptr8, state: ptr32) -> int:
    """The length of the next line that is not empty, counted to one beyond the limit; else -1."""
    at = state[_TAKEN]
    length = state[_LENGTH]
    found = -1
    while found < 0 and at < state[_FETCHED]:
        byte = chunk[at]
        at += 1
        if byte == _CR or byte == _LF:
            if length:
                found = length
                length = 0
        elif length < LONGEST_LINE:
            line[length] = byte
            length += 1
        else:
            length = LONGEST_LINE + 1
    state[_TAKEN] = at
    state[_LENGTH] = length
    return found


@micropython.viper
def _parse(line: ptr8, end: int, parameters: ptr32) -> int:
    """NOTHING for a blank line. Else two characters, and in the low two bits the count of parameters."""
    at = 0
    while at < end and line[at] == _SPACE:
        at += 1
    while at < end and line[end - 1] == _SPACE:
        end -= 1
    if at == end:
        return NOTHING
    if at + 1 == end:
        return GARBLED
    code = line[at] << 8 | line[at + 1]
    if code == 0:
        return GARBLED
    at += 2
    count = 0
    while at < end:
        start = at
        marks = 0
        while at < end:
            byte = line[at]
            if byte == _COLON or byte == _COMMA or byte == _SEMICOLON:
                marks += 1
            elif byte != _SPACE:
                break
            at += 1
        if at == start or marks > 1 or count == 2:  # two marks in a row have lost a number
            return GARBLED
        start = at
        number = 0
        while at < end and line[at] >= _ZERO and line[at] <= _NINE:
            number = number * 10 + line[at] - _ZERO
            if number > LARGEST_NUMBER:
                return GARBLED
            at += 1
        if at == start:
            return GARBLED
        parameters[count] = number
        count += 1
    return code << 2 | count
