"""A recording as the times of its edges, whatever file it came from. Times are in µs."""

from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from dsd2010.tools.decode import limits
from dsd2010.tools.decode.text import mended, printable
from dsd2010.tools.errors import UserError

Times = NDArray[np.float64]
Bits = NDArray[np.bool_]

NO_TIME_BASE = "The file does not say how fast it was sampled. Give the rate, such as --samplerate 1MHz."
_LONGEST_US = 1e12  # 11 days; a float still holds nanoseconds
_RESOLUTION_FROM_EDGES = 100_000


@dataclass(frozen=True, eq=False)
class Channel:
    number: int
    name: str
    starts_high: bool
    edges: Times
    start: float
    end: float

    @property
    def rises(self) -> Times:
        return self.edges[int(self.starts_high) :: 2]

    @property
    def falls(self) -> Times:
        return self.edges[int(not self.starts_high) :: 2]

    def is_high_after(self, edge_index: int) -> bool:
        return (edge_index % 2 == 1) == self.starts_high

    def levels_at(self, times: Times) -> Bits:
        levels: Bits = (np.searchsorted(self.edges, times, "right") % 2 == 1) != self.starts_high
        return levels

    def pulses(self) -> tuple[Times, Times]:
        """The rises and falls of the high pulses that were recorded whole."""
        edges = self.edges[int(self.starts_high) :]
        return edges[0 : len(edges) // 2 * 2 : 2], edges[1::2]

    def excerpt(self, first: int, count: int) -> "Channel":
        """`count` edges, as if no more had been recorded."""
        last = first + count
        return replace(
            self,
            starts_high=self.is_high_after(first - 1),
            edges=self.edges[first:last],
            start=float(self.edges[first - 1]) if first else self.start,
            end=float(self.edges[last]) if last < len(self.edges) else self.end,
        )


@dataclass(frozen=True)
class Recording:
    channels: list[Channel]
    start: float
    end: float
    samplerate: float | None
    resolution: float  # a length of time may be off by this much
    notes: list[str]


@dataclass(frozen=True)
class ReadOptions:
    samplerate: float | None = None
    ignored: Sequence[str] = ()
    progress: Callable[[float], None] = field(default=lambda fraction: None)


def number_of(wanted: str, names: dict[int, str]) -> int:
    """The channel that a user means by a name or a number."""
    key = mended(wanted).strip()
    found = [number for number, name in names.items() if name == key]
    found = found or [number for number, name in names.items() if name.casefold() == key.casefold()]
    found = found or [number for number in names if str(number) == key]
    if len(found) != 1:
        listing = ", ".join(f'{number} "{printable(name)}"' for number, name in names.items())
        cause = "More than one channel is called" if found else "There is no channel"
        raise UserError(f'{cause} "{printable(wanted)}". Give a name or a number: {listing}.')
    return found[0]


class EdgeCollector:
    """Gathers what a reader finds, within the limits."""

    def __init__(self, names: dict[int, str], options: ReadOptions) -> None:
        if not names:
            raise UserError("The file has no logic channels. Analog ones cannot be decoded.")
        if len(names) > limits.MOST_CHANNELS:
            raise UserError(f"The file has {len(names)} channels; the limit is {limits.MOST_CHANNELS}.")
        names = {number: mended(name).strip() for number, name in names.items()}
        ignored = {number_of(wanted, names) for wanted in options.ignored}
        self.names = {number: name for number, name in names.items() if number not in ignored}
        self.notes: list[str] = []
        self._edges = {number: array("d") for number in self.names}
        self._first: dict[int, bool] = {}
        self._level: dict[int, bool] = {}
        self._count = 0

    def set_level(self, number: int, time: float, is_high: bool) -> None:
        """A channel's first level is no edge."""
        before = self._level.get(number)
        if before == is_high or number not in self._edges:
            return
        self._level[number] = is_high
        edges = self._edges[number]
        if before is None:
            self._first[number] = is_high
        elif edges and edges[-1] == time:
            edges.pop()
        else:
            edges.append(time)
            self._count_edges(1)

    def add_edges(self, number: int, times: Times) -> None:
        self._edges[number].frombytes(times.tobytes())
        self._count_edges(len(times))

    def _count_edges(self, count: int) -> None:
        self._count += count
        if self._count > limits.MOST_EDGES:
            busiest = max(self._edges, key=lambda number: len(self._edges[number]))
            raise UserError(
                f"The recording has more than {limits.MOST_EDGES:,} edges, which is the limit. Channel "
                f'{busiest} "{printable(self.names[busiest])}" has the most: leave it out with '
                f"--ignore {busiest}, or save a shorter range."
            )

    def finish(self, start: float, end: float, samplerate: float | None) -> Recording:
        if not -_LONGEST_US < start <= end < _LONGEST_US:
            raise UserError("The file's times lie more than 11 days from 0. Is their unit right?")
        channels = []
        for number, name in self.names.items():
            edges = np.frombuffer(self._edges[number], np.float64)
            np.round(edges, 3, out=edges)  # so that all formats give the same times
            channels.append(Channel(number, name, self._first.get(number, False), edges, start, end))
        resolution = 1e6 / samplerate if samplerate else _common_step(channels, start, end)
        return Recording(channels, start, end, samplerate, resolution, self.notes)


def _common_step(channels: list[Channel], start: float, end: float) -> float:
    """The coarsest grid that the times lie on."""
    times = np.concatenate([[end], *(channel.edges[:_RESOLUTION_FROM_EDGES] for channel in channels)])
    return max(int(np.gcd.reduce(np.rint((times - start) * 1000).astype(np.int64))), 1) / 1000
