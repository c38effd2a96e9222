"""The self-test's hands on the pit. `dsd selftest` sends this file; it is in no build."""

from time import sleep_ms

from machine import UART, Pin

from dsd2010.core.accessory import NO_COMMAND
from dsd2010.core.counters import Counters
from dsd2010.core.dcc import RAIL_LIMIT_US, DccDecoder
from dsd2010.core.levels import LevelReader
from dsd2010.core.motorola import MotorolaDecoder
from dsd2010.drivers.level_timer import LevelTimer
from dsd2010.grube.hardware.feedback_outputs import FeedbackShifter, S88Shifter

_RING_LENGTH = 8192
_BATCH = 256
_LOOK_MS = 20


class TrackProbe:
    def __init__(self, pin_number: int) -> None:
        timer = LevelTimer(0, Pin(pin_number, Pin.IN, Pin.PULL_UP), RAIL_LIMIT_US, _RING_LENGTH)
        self._reader = LevelReader(timer, RAIL_LIMIT_US, _BATCH, Counters())
        self._dcc = DccDecoder(Counters())
        self._motorola = MotorolaDecoder(Counters())

    def look(self) -> "tuple[int, int, list[int], list[int]]":
        """Since the last look: levels, good DCC packets, DCC commands and Motorola commands."""
        sleep_ms(_LOOK_MS)
        level_count = packets = 0
        from_dcc, from_motorola = [], []
        levels = self._reader.levels
        count = _BATCH
        # A live rail never runs dry, and noise can come faster than it is decoded.
        while count > _BATCH // 2 and level_count < _RING_LENGTH:
            count = self._reader.read()
            level_count += count
            index = 0
            while index < count:
                index = self._dcc.scan(levels, index, count)
                packets += self._dcc.length != 0
                if self._dcc.command != NO_COMMAND:
                    from_dcc.append(self._dcc.command)
            index = 0
            while index < count:
                index = self._motorola.scan(levels, index, count)
                if self._motorola.command != NO_COMMAND:
                    from_motorola.append(self._motorola.command)
        return level_count, packets, from_dcc, from_motorola


class SerialProbe:
    def __init__(self, tx: int, rx: int, baud: int) -> None:
        self._uart = UART(0, baud, tx=Pin(tx), rx=Pin(rx, Pin.IN, Pin.PULL_UP))

    def exchange(self, data: bytes) -> bytes:
        self._uart.write(data)
        sleep_ms(_LOOK_MS)
        return self._uart.read() or b""


def send_feedback(clock: int, data: int, strobe: int, pattern: bytes) -> None:
    FeedbackShifter(3, Pin(clock), Pin(data), Pin(strobe)).show(bytearray(pattern))


class S88Probe:
    def __init__(self, inputs: "list[int]", data_out: int, pattern: bytes) -> None:
        """`inputs` are data, clock, PS and RESET."""
        self._inputs = [Pin(number, Pin.IN, Pin.PULL_DOWN) for number in inputs]
        data_in, _, load, reset = self._inputs
        self._register = S88Shifter(4, data_in, load, reset, Pin(data_out))
        self._register.show(bytearray(pattern), 0)

    def look(self) -> "tuple[list[int], bool, bool]":
        """The inputs' levels, and whether a load and a RESET have come since the last look."""
        return [pin.value() for pin in self._inputs], self._register.loaded() != 0, self._register.was_reset()
