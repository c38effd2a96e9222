"""S88-N, between the pit and a command station."""

import itertools
from collections.abc import Iterator

import numpy as np

from dsd2010.tools.decode.findings import Finding, Gauge, Limit, Packet, Remark, Violation
from dsd2010.tools.decode.lines import clocked
from dsd2010.tools.decode.recording import Channel, Times
from dsd2010.tools.decode.words.register_words import feedback_bytes

PROTOCOL = "s88"

CLOCK_HALF = Limit("clock", 20)
DATA_DELAY = Limit("data after the rising clock", most=14)

_RESTING_PERIODS = 4


def reads(clock: Channel, load: Channel) -> Iterator[tuple[Times, Times]]:
    """The clock's rises and falls in each whole read, from the pulse that loads."""
    rises, falls = clock.pulses()
    firsts = np.flatnonzero(load.levels_at(rises))
    count_before = 0
    for first, end in itertools.pairwise(np.r_[firsts, len(rises)]):
        period = (falls[end - 1] - rises[first]) / (end - first)
        is_over = end < len(rises) or clock.end - falls[-1] > _RESTING_PERIODS * period
        if is_over or end - first == count_before:
            yield rises[first:end], falls[first:end]
        count_before = end - first


def decode(
    clock: Channel, load: Channel, data: Channel | None, reset: Channel | None, resolution: float
) -> Iterator[Finding]:
    gauge = Gauge(PROTOCOL, resolution)
    resets = np.ascontiguousarray(reset.rises) if reset else None
    for rises, falls in reads(clock, load):
        time = float(rises[0])
        violations = clocked.check_clock(gauge, rises, falls, CLOCK_HALF)
        if data is None:
            yield Remark(time, PROTOCOL, clocked.NO_DATA_LINE)
        elif len(rises) < 8:
            yield Remark(time, PROTOCOL, f"read of only {len(rises)} bits")
        else:
            contacts = clocked.read_bytes(data, falls)
            is_reset = resets is None or resets.searchsorted(time) < resets.searchsorted(falls[-1])
            text = feedback_bytes(contacts) + ("" if is_reset else "; no RESET, so the latches stay set")
            yield Packet(time, PROTOCOL, contacts, text)
            violations += _late_data(data, rises, falls, gauge)
        yield from clocked.in_order(violations)


def _late_data(data: Channel, rises: Times, falls: Times, gauge: Gauge) -> list[Violation]:
    changes = data.edges[data.edges.searchsorted(rises[0]) : data.edges.searchsorted(falls[-1])]
    causes = rises[rises.searchsorted(changes, "right") - 1]
    return clocked.check_all(gauge, changes, changes - causes, DATA_DELAY)
