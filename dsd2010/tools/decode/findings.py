"""What the decoders find. Each gives its findings in the order of their times, which are in µs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from dsd2010.core import accessory


class Limit(NamedTuple):
    what: str
    least: float = 0
    most: float = math.inf
    is_in_bits: bool = False


@dataclass(frozen=True, slots=True)
class Packet:
    time: float
    protocol: str
    data: bytes
    text: str
    command: int = accessory.NO_COMMAND


@dataclass(frozen=True, slots=True)
class Remark:
    """Something for the timeline that is no valid packet."""

    time: float
    protocol: str
    text: str
    is_telling: bool = False  # only this protocol looks like that


@dataclass(frozen=True, slots=True)
class Violation:
    time: float
    protocol: str
    measured: float
    limit: Limit


Finding = Packet | Remark | Violation


class Gauge(NamedTuple):
    """Holds one protocol's times against their limits."""

    protocol: str
    resolution: float

    def check(self, time: float, measured: float, limit: Limit) -> Iterator[Violation]:
        """Only what the sampling cannot explain is a violation."""
        slack = self.resolution + 0.001  # times are rounded to nanoseconds
        if measured + slack < limit.least or measured - slack > limit.most:
            yield Violation(float(time), self.protocol, float(measured), limit)


def around(what: str, nominal: float, percent: float) -> Limit:
    return Limit(what, nominal * (100 - percent) / 100, nominal * (100 + percent) / 100)
