"""A trace: named logic signals, in whole microseconds from power-up."""

import bisect
import itertools
import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from dsd2010.core.pc_commands import BAUD

SERIAL_BIT_US = 1e6 / BAUD


@dataclass(frozen=True)
class Signal:
    """The level turns over at each of `edges`, which rise strictly and lie after 0."""

    first_level: int
    edges: tuple[int, ...]

    @classmethod
    def of(cls, changes: Iterable[tuple[float, int | None]], free_level: int) -> "Signal":
        """A pin that nobody drives has `free_level`. Of changes within one µs, the last counts."""
        levels = {0: free_level} | {
            round(time): free_level if level is None else level for time, level in changes
        }
        pairs = itertools.pairwise(sorted(levels.items()))
        return cls(levels[0], tuple(time for (_, before), (time, level) in pairs if level != before))

    def level_at(self, time_us: float) -> int:
        return self.first_level ^ bisect.bisect_right(self.edges, time_us) & 1

    def edges_to(self, level: int) -> tuple[int, ...]:
        return self.edges[int(level == self.first_level) :: 2]


@dataclass(frozen=True)
class Trace:
    signals: dict[str, Signal]
    length_us: int

    def states(self) -> Iterator[tuple[int, int]]:
        """(µs, all levels as a word) at 0 and at each change. The first signal is bit 0."""
        signals = list(enumerate(self.signals.values()))
        word = sum(signal.first_level << bit for bit, signal in signals)
        yield 0, word
        edges = sorted((time, bit) for bit, each in signals for time in each.edges if time < self.length_us)
        for time, together in itertools.groupby(edges, operator.itemgetter(0)):
            word ^= sum(1 << bit for _, bit in together)
            yield time, word


def serial_signal(starts: Iterable[tuple[float, int]]) -> Signal:
    """8N1 at the Pico's pin, from (µs at which its start bit begins, byte)."""
    changes = (
        (start + index * SERIAL_BIT_US, (0x200 | byte << 1) >> index & 1)
        for start, byte in starts
        for index in range(10)
    )
    return Signal.of(changes, 1)
