"""What SUSI, the feedback output and S88 share: data is read as a clock falls, lowest bit first."""

import numpy as np

from dsd2010.tools.decode.findings import Gauge, Limit, Violation
from dsd2010.tools.decode.recording import Channel, Times

# The specification gives these clocks no tolerance, so this one is ours.
TOLERANCE_PERCENT = 25
NO_DATA_LINE = "clock pulses, but no data line was found"

_JUST_BEFORE_US = 0.0005


def read_bytes(data: Channel, falls: Times) -> bytes:
    bits = data.levels_at(falls[: len(falls) // 8 * 8] - _JUST_BEFORE_US)
    return np.packbits(bits, bitorder="little").tobytes()


def check_all(gauge: Gauge, times: Times, measured: Times, limit: Limit) -> list[Violation]:
    suspects = np.flatnonzero((measured < limit.least) | (measured > limit.most))
    return [each for index in suspects for each in gauge.check(times[index], measured[index], limit)]


def check_clock(gauge: Gauge, rises: Times, falls: Times, half: Limit) -> list[Violation]:
    """Both halves of an unbroken run of pulses."""
    found = check_all(gauge, rises, falls - rises, half._replace(what="clock high"))
    found += check_all(gauge, falls, rises[1:] - falls[:-1], half._replace(what="clock low"))
    return in_order(found)


def in_order(violations: list[Violation]) -> list[Violation]:
    return sorted(violations, key=lambda violation: violation.time)
