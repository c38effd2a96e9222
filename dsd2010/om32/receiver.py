"""From the frames of one baud rate to messages whose parity and checksum are right."""

from array import array

from dsd2010.core.compat import const, micropython, ptr16, ptr32
from dsd2010.core.om32 import LENGTH
from dsd2010.om32.ports import FrameSource

_BATCH = const(256)  # frames: 73 ms of the fastest line

_LENGTH = const(0)  # 0 outside a message
_SUM = const(1)
_MESSAGE = const(2)
_DAMAGED = const(3)

_STOP_BIT = const(0x200)
_DATA = const(0x80)
_FOR_OM32 = const(0x03)
_BEFORE_CHECKSUM = const(4)


@micropython.viper
def _scan(frames: ptr16, count: int, state: ptr32, messages: ptr32) -> int:
    found = 0
    index = 0
    while index < count:
        frame = frames[index]
        index += 1
        ones = frame ^ frame >> 4
        ones ^= ones >> 2
        is_odd = (ones ^ ones >> 1 ^ frame >> 8) & 1
        length = state[_LENGTH]
        state[_LENGTH] = 0
        if is_odd == 0 or (frame & _STOP_BIT) == 0:
            state[_DAMAGED] += 1
        elif (frame & _DATA) == 0:
            if length != 0:
                state[_DAMAGED] += 1
            if (frame & _FOR_OM32) == _FOR_OM32:  # other modules of a Dinamo system share the line
                state[_LENGTH] = 1
                state[_SUM] = frame
                state[_MESSAGE] = frame & 0x7F
        elif length == _BEFORE_CHECKSUM:
            if ((state[_SUM] + frame) & 0x7F) == 0:
                messages[found] = state[_MESSAGE]
                found += 1
            else:
                state[_DAMAGED] += 1
        elif length != 0:
            state[_LENGTH] = length + 1
            state[_SUM] += frame
            state[_MESSAGE] = state[_MESSAGE] << 7 | frame & 0x7F
    return found


class Receiver:
    """A message is its four fields of seven bits, from the top: address, command, output, parameter."""

    def __init__(self, source: FrameSource, baud: int) -> None:
        self._source = source
        self._frames = array("H", [0] * _BATCH)
        self._state = array("i", [0] * (_DAMAGED + 1))
        self.baud = baud
        self.messages = array("i", [0] * (_BATCH // LENGTH + 1))
        self.damaged = 0  # in the last `read`
        self.may_have_more = False  # the last `read` took as many frames as it can

    def read(self) -> int:
        """Puts the next messages into `messages`, and returns how many."""
        self._state[_DAMAGED] = 0
        count = self._source.read_into(self._frames)
        self.may_have_more = count == _BATCH
        if count:
            count = _scan(self._frames, count, self._state, self.messages)
        self.damaged = self._state[_DAMAGED]
        return count
