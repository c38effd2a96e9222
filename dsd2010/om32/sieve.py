"""Keeps the messages that are to act: those for this module, and no retransmission of one that came."""

from array import array

from dsd2010.core.compat import const, micropython, ptr32

_KEPT = const(64)  # first copies that still await their retransmission
_OLDEST = const(64)  # these follow them
_WAITING = const(65)
_REPEATED = const(66)

_MODULE_SHIFT = const(23)
_RETRANSMISSION = const(1 << 27)
_CONTENTS = const(0x1FFFFF)


@micropython.viper
def _sift(messages: ptr32, count: int, module: int, memory: ptr32) -> int:
    kept = 0
    index = 0
    while index < count:
        message = messages[index]
        index += 1
        if (message >> _MODULE_SHIFT & 15) != module:
            continue
        contents = message & _CONTENTS
        oldest = memory[_OLDEST]
        waiting = memory[_WAITING]
        forgotten = 0
        if (message & _RETRANSMISSION) == 0:
            memory[(oldest + waiting) & (_KEPT - 1)] = contents
            waiting += 1
            if waiting > _KEPT:
                forgotten = 1
        else:
            place = 0
            while place < waiting and memory[(oldest + place) & (_KEPT - 1)] != contents:
                place += 1
            if place < waiting:
                # Retransmissions keep their order, so those of the older ones will not come any more.
                forgotten = place + 1
                memory[_REPEATED] = (memory[_REPEATED] + 1) & 0xFFFFFFF
                contents = -1
        memory[_OLDEST] = (oldest + forgotten) & (_KEPT - 1)
        memory[_WAITING] = waiting - forgotten
        if contents >= 0:
            messages[kept] = contents
            kept += 1
    return kept


class Sieve:
    def __init__(self) -> None:
        self._memory = array("i", [0] * (_REPEATED + 1))

    def sift(self, messages: ptr32, count: int, module: int) -> int:
        """Moves those to the front, without their addresses, and returns how many."""
        return _sift(messages, count, module, self._memory)

    def repeated(self) -> int:
        return self._memory[_REPEATED]
