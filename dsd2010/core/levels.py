"""Reading a timed line in batches, with its glitches taken out."""

from array import array

from dsd2010.core.compat import const, micropython, ptr16, ptr32
from dsd2010.core.counters import GLITCHES, Counters
from dsd2010.core.ports import LevelSource

GLITCH_BELOW_US = const(7)  # half of Motorola's 13 µs, the shortest real pulse

_HELD = const(0)
_JOINING = const(1)
_LIMIT = const(2)
_GLITCHES = const(3)
_REPORTED = const(-1)  # in place of a held level: it reached the limit and has gone out already


@micropython.viper
def _deglitch(raw: ptr16, count: int, clean: ptr16, state: ptr32) -> int:
    """A level is held back until the next shows that no glitch split it."""
    held = state[_HELD]
    joining = state[_JOINING]
    limit = state[_LIMIT]
    index = 0
    written = 0
    while index < count:
        level = raw[index]
        index += 1
        if joining != 0 or level < GLITCH_BELOW_US:
            joining ^= 1
            state[_GLITCHES] += joining
            if held != _REPORTED:
                held += level
        else:
            if held != _REPORTED:
                clean[written] = held
                written += 1
            held = level
        if held >= limit:
            clean[written] = limit
            written += 1
            held = _REPORTED
    state[_HELD] = held
    state[_JOINING] = joining
    return written


class LevelReader:
    """`read()` puts the next levels into `levels`. `limit_us` must be the source's own limit."""

    def __init__(self, source: LevelSource, limit_us: int, batch: int, counters: Counters) -> None:
        self._read_into = source.read_into
        self._counters = counters
        self.raw = array("H", bytes(2 * batch))
        self._state = array("i", [_REPORTED, 0, limit_us, 0])
        self.levels = array("H", bytes(2 * batch + 2))

    def read(self) -> int:
        count = self._read_into(self.raw)
        return self.clean(count) if count else 0

    def held(self) -> int:
        """The level after those read, unless a glitch is yet to prolong it. Below 0 if there is none."""
        return self._state[_HELD]

    def clean(self, count: int) -> int:
        """The second half of `read`, for a caller that has filled `raw` itself."""
        state = self._state
        count = _deglitch(self.raw, count, self.levels, state)
        if state[_GLITCHES]:
            self._counters.add(GLITCHES, state[_GLITCHES])
            state[_GLITCHES] = 0
        return count
