"""The pit's feedback output."""

import itertools
from collections.abc import Iterator

import numpy as np

from dsd2010.core import feedback
from dsd2010.tools.decode.findings import Finding, Gauge, Packet, Remark, around
from dsd2010.tools.decode.lines import clocked
from dsd2010.tools.decode.recording import Channel
from dsd2010.tools.decode.words.register_words import feedback_bytes

PROTOCOL = "feedback"

FRAME_BITS = feedback.LENGTH * 8
HALF_BIT_US = feedback.HALF_BIT_MS * 1000
CLOCK_HALF = around("clock", HALF_BIT_US, clocked.TOLERANCE_PERCENT)

_BETWEEN_FRAMES_US = HALF_BIT_US * 1.75  # the clock rests for 13 ms there


def decode(
    clock: Channel, data: Channel | None, strobe: Channel | None, resolution: float
) -> Iterator[Finding]:
    gauge = Gauge(PROTOCOL, resolution)
    rises, falls = clock.pulses()
    if strobe:
        firsts = np.flatnonzero(strobe.levels_at(falls))
    else:
        firsts = np.flatnonzero(rises - np.append(clock.start, falls)[:-1] > _BETWEEN_FRAMES_US)
    for first, end in itertools.pairwise(np.r_[0, firsts, len(rises)]):
        if first == end:
            continue
        time = float(rises[first])
        is_begun = first > 0 or 0 in firsts[:1]
        if is_begun and end - first == FRAME_BITS:
            if data:
                frame = clocked.read_bytes(data, falls[first:end])
                yield Packet(time, PROTOCOL, frame, feedback_bytes(frame))
            else:
                yield Remark(time, PROTOCOL, clocked.NO_DATA_LINE)
        elif end - first > FRAME_BITS or (is_begun and end < len(rises)):
            yield Remark(time, PROTOCOL, f"damaged frame of {end - first} bits, not {FRAME_BITS}")
        yield from clocked.check_clock(gauge, rises[first:end], falls[first:end], CLOCK_HALF)
