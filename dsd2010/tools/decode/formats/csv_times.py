"""What the time column of a CSV export means."""

import math
import re
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from dsd2010.tools.decode.recording import NO_TIME_BASE
from dsd2010.tools.decode.text import UNIT_US, mended, printable
from dsd2010.tools.errors import UserError

SAMPLES = "samples"
UNSTATED = "unstated"

_SIGROK_UNITS = {"milliseconds": "ms", "microseconds": "us", "nanoseconds": "ns", "picoseconds": "ps"}
_SPELT_OUT = _SIGROK_UNITS | {"seconds": "s", "sec": "s"}
_TIME_TITLE = re.compile(r"(?:time|timestamp|zeit|t)(?:[\s_]*[\[(/]\s*(\w+)\s*[\])]?|[\s_]+(\w+))?")
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:?\d\d)?")


class TimeBase(NamedTuple):
    to_us: Callable[[str], float]  # raises ValueError
    samplerate: float | None


def parse_number(text: str) -> float:
    number = float(text.replace(",", ".").replace("−", "-"))
    if not math.isfinite(number):
        raise ValueError(text)
    return number


def is_moment(text: str) -> bool:
    return bool(_MOMENT.fullmatch(text))


def unit_of(title: str) -> str | None:
    """The unit of a column with this title, or None if it is no time column."""
    title = re.sub("[µμ]", "u", mended(title).lower()).strip()
    if title in _SPELT_OUT:
        return _SPELT_OUT[title]
    if re.fullmatch(r"samples?([ _]?(number|#))?", title):
        return SAMPLES
    if not (found := _TIME_TITLE.fullmatch(title)):
        return None
    unit = found[1] or found[2] or UNSTATED
    unit = _SPELT_OUT.get(unit, unit)
    return unit if unit in UNIT_US or unit == UNSTATED else None


def time_base(title: str, first_times: list[str], samplerate: float | None) -> TimeBase:
    """`title` is empty if the columns have none."""
    if is_moment(first_times[0]):
        return TimeBase(_since(first_times[0]), samplerate)
    unit = unit_of(title) or UNSTATED
    if unit == UNSTATED and any(re.search(r"[.,]\d*[1-9]", time) for time in first_times):
        raise UserError(
            f'The time column ("{printable(title)}") has no unit. Title it "Time [s]" or the like.'
        )
    if unit in (SAMPLES, UNSTATED) and not samplerate:
        raise UserError(NO_TIME_BASE)
    if unit == SAMPLES and samplerate:
        return TimeBase(_linear(1e6 / samplerate), samplerate)
    if unit == UNSTATED or title.lower() in _SIGROK_UNITS:
        return _of_sigrok(unit, parse_number(first_times[0]), samplerate)
    return TimeBase(_linear(UNIT_US[unit]), samplerate)


def _of_sigrok(unit: str, first: float, samplerate: float | None) -> TimeBase:
    """libsigrok 0.5 counts from one period, and rounds that down: to 41 ns at 24 MHz, 1.6 % short."""
    if unit == UNSTATED:
        # It takes the largest unit in which a period is at least 1.
        unit_us = next(us for us in UNIT_US.values() if round(1e6 / us) >= (samplerate or 0))
    else:
        unit_us = UNIT_US[unit]
    per_second = round(1e6 / unit_us)
    if first <= 0:
        return TimeBase(_linear(unit_us), samplerate)
    if not samplerate:
        if per_second % first:
            raise UserError(f"sigrok has rounded the times. {NO_TIME_BASE}")
        samplerate = per_second / first
    step = per_second // samplerate
    if not step or first % step:
        return TimeBase(_linear(unit_us), samplerate)
    return TimeBase(_linear(1e6 / samplerate / step, step), samplerate)


def _linear(unit_us: float, origin: float = 0) -> Callable[[str], float]:
    return lambda text: (parse_number(text) - origin) * unit_us


def _since(first: str) -> Callable[[str], float]:
    """For ISO 8601 times. `datetime` alone would drop their nanoseconds."""

    def parts(text: str) -> tuple[float, float]:
        if not (found := _MOMENT.fullmatch(text)):
            raise ValueError(text)
        return datetime.fromisoformat(found[1] + (found[3] or "Z")).timestamp(), float(f"0.{found[2] or 0}")

    def to_us(text: str) -> float:
        seconds, fraction = parts(text)
        return (seconds - first_seconds + (fraction - first_fraction)) * 1e6

    first_seconds, first_fraction = parts(first)
    return to_us
