"""The command table of release 1.21."""

from dsd2010.core.compat import const, ptr32
from dsd2010.om32 import outputs
from dsd2010.om32.outputs import (
    BLINK,
    EITHER,
    FADE,
    FULL,
    GLOW,
    INVERSE,
    KEEP,
    OFF,
    RANDOM,
    STEADY,
    STEPS_PER_S,
    THEN_BACK,
    THEN_OFF,
    THEN_ON,
    not_off,
    start,
)

G = const(0x10)  # in a command: lamp glow, or for levels twice the time

SIGNAL = const(0x03)
LEVEL_LOG = const(0x04)
LEVEL_LINEAR = const(0x05)
ALTERNATE = const(0x06)
CLONE = const(0x07)
PULSE_LOW = const(0x08)
PULSE_HIGH = const(0x09)
INVERT = const(0x0A)
CHANCE = const(0x0B)
MULTIBIT_2 = const(0x0C)  # to 5
MULTIBIT_6 = const(0x20)  # and 7, as are the next two
MULTIBIT_6_DARK = const(0x22)
MULTIBIT_6_AT_ONCE = const(0x24)
LEVEL_PULSE_LOG = const(0x28)
LEVEL_PULSE_LINEAR = const(0x29)
MULTIBLINK_2 = const(0x2A)  # to 7

# In the pattern of multibit 2 to 5
DARK_FIRST = const(0x20)
AT_ONCE = const(0x40)

LONGEST_TIME = const(63)  # sixtieths of a second
LOG_PERCENT = (0, 2, 3, 5, 7, 10, 13, 17, 24, 30, 37, 46, 56, 68, 83, 100)
LINEAR_PERCENT = (0, 7, 13, 21, 27, 33, 41, 46, 50, 56, 62, 68, 75, 83, 91, 100)
DELAY_TENTHS = (0, 5, 7, 10, 14, 20, 28, 40)

_DUTIES = bytes([(percent * FULL + 50) // 100 for percent in LOG_PERCENT + LINEAR_PERCENT])
_DELAY_STEPS = tuple([tenths * STEPS_PER_S // 10 for tenths in DELAY_TENTHS])
_DARK_STEPS = STEPS_PER_S // 3
_STEPS_PER_TIME = STEPS_PER_S // 60
_RED, _YELLOW, _GREEN = 1, 2, 4


class Commands:
    """The fields of the message in hand are members: a method with many locals has its frame on the heap."""

    def __init__(self, state: ptr32) -> None:
        self._state = state
        self._code = self._output = self._parameter = self._glow = 0
        self._handlers = {
            SIGNAL: self._signal,
            LEVEL_LOG: self._level,
            LEVEL_LINEAR: self._level,
            ALTERNATE: self._alternate,
            CLONE: self._clone,
            PULSE_LOW: self._pulse_low,
            PULSE_HIGH: self._pulse_high,
            INVERT: self._invert,
            CHANCE: self._chance,
            LEVEL_PULSE_LOG: self._level,
            LEVEL_PULSE_LINEAR: self._level,
        }
        for code in range(4):
            self._handlers[MULTIBIT_2 + code] = self._short_multibit
        for code in range(6):
            self._handlers[MULTIBIT_6 + code] = self._long_multibit
            self._handlers[MULTIBLINK_2 + code] = self._multiblink

    def obey(self, messages: ptr32, count: int) -> int:
        """Returns how many it knew. It skips commands that the table lacks, and outputs above 31."""
        known = 0
        for index in range(count):
            message = messages[index]
            self._code = message >> 14 & ~G
            self._glow = GLOW if message >> 14 & G else 0
            self._output = message >> 7 & 0x7F
            self._parameter = message & 0x7F
            handler = self._handlers.get(self._code)
            if handler and self._output <= 31 and message >> 14 != CLONE | G:
                handler()
                known += 1
        return known

    def _start(self, chosen: int, mode: int, goal: int, steps: int) -> None:
        start(self._state, self._output, chosen, mode | self._glow, goal, steps)

    def _time(self) -> int:
        return min(self._parameter, LONGEST_TIME) * _STEPS_PER_TIME

    def _level(self) -> None:
        steps = _DELAY_STEPS[self._parameter >> 4] * (2 if self._glow else 1)
        duty = _DUTIES[(self._code & 1) << 4 | self._parameter & 15]
        self._glow = 0
        self._start(1, THEN_BACK if self._code >= LEVEL_PULSE_LOG else FADE, duty, steps)

    def _pulse_low(self) -> None:
        self._start(1, THEN_ON, OFF, self._time())

    def _pulse_high(self) -> None:
        self._start(1, THEN_OFF, FULL, self._time())

    def _invert(self) -> None:
        self._start(1, BLINK, INVERSE, self._time())

    def _chance(self) -> None:
        self._start(1, RANDOM, EITHER, self._time())

    def _alternate(self) -> None:
        self._start(0b01, BLINK, FULL, self._time())
        self._start(0b10, BLINK, OFF, self._time())

    def _clone(self) -> None:
        source = self._parameter & 31 if self._parameter else self._output
        if source != self._output:
            outputs.clone(self._state, self._output, source)

    def _signal(self) -> None:
        """A signal that is at red already does not show yellow again."""
        steps = self._parameter * _STEPS_PER_TIME
        if not steps or not_off(self._state, self._output, 3) == _RED:
            self._start(_RED, STEADY, FULL, 0)
            self._start(_YELLOW | _GREEN, STEADY, OFF, 0)
        else:
            self._start(_RED, THEN_ON, OFF, steps)
            self._start(_YELLOW, THEN_OFF, FULL, steps)
            self._start(_GREEN, STEADY, OFF, 0)

    def _short_multibit(self) -> None:
        self._multibit(self._code - MULTIBIT_2 + 2, self._parameter)

    def _long_multibit(self) -> None:
        options = AT_ONCE if self._code >= MULTIBIT_6_AT_ONCE else 0
        options |= DARK_FIRST if self._code & ~1 == MULTIBIT_6_DARK else 0
        self._multibit(6 + (self._code & 1), options)

    def _multibit(self, count: int, options: int) -> None:
        every = (1 << count) - 1
        self._start(every & ~self._parameter, STEADY, OFF, 0)
        if options & AT_ONCE or not self._glow:
            self._start(every & self._parameter, STEADY, FULL, 0)
        else:
            self._start(every & self._parameter, THEN_ON, OFF if options & DARK_FIRST else KEEP, _DARK_STEPS)

    def _multiblink(self) -> None:
        chosen = not_off(self._state, self._output, self._code - MULTIBLINK_2 + 2)
        self._start(chosen, BLINK, FULL, self._time())
