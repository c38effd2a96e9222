"""The bytes on a serial line, 8N1 at the pit's baud rate. On the boards, hardware does this."""

import bisect
from collections.abc import Iterator
from typing import NamedTuple

from dsd2010.core.pc_commands import BAUD
from dsd2010.tools.decode.findings import Gauge, Limit, Violation, around
from dsd2010.tools.decode.recording import Channel

BIT_US = 1e6 / BAUD
BYTE_US = 10 * BIT_US

# Half a bit of drift by the stop bit is 5 %.
BIT_TIME = around("bit time", BIT_US, 5)
LOW = Limit("time from the start bit to the stop bit", most=9.5 * BIT_US)

_BYTES_TO_FALL_IN_STEP = 8


class Byte(NamedTuple):
    time: float
    value: int | None  # None without a stop bit
    violations: list[Violation]


def read_bytes(line: Channel, is_inverted: bool, gauge: Gauge) -> Iterator[Byte]:
    # The recording may begin inside a byte, whose bits then pass for start bits.
    may_be_cut = bool((line.edges[:1] < line.start + BYTE_US).any())
    in_step_from = line.start + may_be_cut * _BYTES_TO_FALL_IN_STEP * BYTE_US
    for byte in _frames(line, is_inverted, gauge):
        yield byte._replace(violations=[]) if byte.time < in_step_from else byte


def _frames(line: Channel, is_inverted: bool, gauge: Gauge) -> Iterator[Byte]:
    edges = line.edges.data.cast("B").cast("d")
    index = int(line.starts_high == is_inverted)  # the first edge into a start bit
    while index < len(edges) and edges[index] + LOW.most <= line.end:
        time = edges[index]
        stop = bisect.bisect(edges, time + LOW.most, index)
        inside = list(edges[index:stop])
        bits = [bisect.bisect(inside, time + (bit + 0.5) * BIT_US) % 2 == 0 for bit in range(10)]
        if bits[0]:  # a spike, not a start bit
            yield Byte(time, None, list(gauge.check(time, inside[1] - time, BIT_TIME)))
            index += 2
            continue
        violations = _check_bit_time(inside, gauge)
        if not bits[9]:
            violations += gauge.check(time, (edges[stop] if stop < len(edges) else line.end) - time, LOW)
        value = sum(bit << place for place, bit in enumerate(bits[1:9]))
        yield Byte(time, value if bits[9] else None, violations)
        index = stop + (stop - index) % 2


def _check_bit_time(edges: list[float], gauge: Gauge) -> list[Violation]:
    """From falling edge to falling edge if possible: level shifters delay the two kinds unequally."""
    if len(edges) > 2 and len(edges) % 2 == 0:
        edges = edges[:-1]
    bits = sum(max(1, round((edges[index] - edges[index - 1]) / BIT_US)) for index in range(1, len(edges)))
    if not bits:
        return []
    finer = gauge._replace(resolution=gauge.resolution / bits)
    return list(finer.check(edges[0], (edges[-1] - edges[0]) / bits, BIT_TIME))
