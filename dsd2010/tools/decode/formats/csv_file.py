"""Reads the CSV exports of sigrok and Saleae Logic: a row for every sample, or for every change."""

import csv
import itertools
import math
from collections.abc import Iterable, Iterator

from dsd2010.tools.decode import limits
from dsd2010.tools.decode.formats.csv_layout import LEVELS, Layout, find_layout, is_filler, split
from dsd2010.tools.decode.formats.csv_times import parse_number, time_base
from dsd2010.tools.decode.recording import NO_TIME_BASE, EdgeCollector, ReadOptions, Recording
from dsd2010.tools.decode.text import printable
from dsd2010.tools.errors import UserError

_PACKED_CHANNELS = 16
_UNNAMED = ("", "logic")


def read_csv(lines: Iterator[str], options: ReadOptions) -> Recording:
    head = list(itertools.islice(lines, limits.MOST_HEADER_LINES))
    try:
        layout = find_layout(head)
        return _Table(layout, _names(layout, head), options).read(
            itertools.chain(head[layout.first_row :], lines)
        )
    except (csv.Error, ValueError) as error:
        raise UserError(f"The first rows cannot be read as CSV: {printable(str(error))}.") from None


def _names(layout: Layout, head: list[str]) -> dict[int, str]:
    if layout.packed_base:
        return {number: f"Bit {number}" for number in range(_PACKED_CHANNELS)}
    names = [layout.titles[column] for column in layout.logic_columns]
    for line in head[: layout.first_row]:
        # By default sigrok titles every column "logic", and lists the names in a comment.
        if "Channels (" in line and all(name in _UNNAMED for name in names):
            listed = line.partition("): ")[2].rstrip(',;"\t ').split(", ")
            if len(listed) == len(names) + layout.analog_count:
                names = listed[: len(names)]
    return {number: f"Channel {number}" if name in _UNNAMED else name for number, name in enumerate(names)}


class _Table:
    def __init__(self, layout: Layout, names: dict[int, str], options: ReadOptions) -> None:
        self._layout = layout
        self._collector = EdgeCollector(names, options)
        if layout.analog_count:
            self._collector.notes.append(f"Analog or other columns left out: {layout.analog_count}.")
        rate = options.samplerate or layout.samplerate
        self._sample_us = 0.0
        if layout.time_column is not None:
            self._to_us, rate = time_base(layout.titles[layout.time_column], layout.first_times, rate)
        elif rate:
            self._sample_us = 1e6 / rate
        else:
            raise UserError(NO_TIME_BASE)
        self._samplerate = rate
        self._least_width = max(layout.time_column or 0, *layout.logic_columns) + 1
        self._start = math.inf
        self._time = -math.inf

    def read(self, lines: Iterable[str]) -> Recording:
        layout = self._layout
        # Most rows repeat the one before but for their time, and need no closer look.
        delimiter = layout.delimiter if layout.time_column == 0 and layout.delimiter != " " else None
        previous = None
        repeat: tuple[int, str, int] | None = None
        sample = 0
        for number, line in enumerate(lines, layout.first_row + 1):
            levels = line.partition(delimiter)[2] if delimiter else line
            if levels == previous and line[0] not in ";#":
                repeat = number, line, sample
            elif is_filler(line):
                continue
            else:
                self._read_row(number, line, sample)
                previous, repeat = levels or None, None
            sample += 1
        if repeat:
            self._read_row(*repeat)
        return self._collector.finish(self._start, self._time + self._sample_us, self._samplerate)

    def _read_row(self, number: int, line: str, sample: int) -> None:
        layout = self._layout
        cells = split(line, layout.delimiter)
        if len(cells) < self._least_width or any(cells[len(layout.titles) :]):
            raise UserError(
                f'Line {number} ("{printable(line)}") has {len(cells)} values, but the first row has '
                f"{len(layout.titles)}. Mend or delete it."
            )
        time = sample * self._sample_us
        if layout.time_column is not None:
            text = cells[layout.time_column]
            try:
                time = self._to_us(text)
            except ValueError:
                raise UserError(f'Line {number}: "{printable(text)}" is no time.') from None
            if time <= self._time and (time < self._time or self._time > self._start):
                raise UserError(
                    f"Line {number}: the time {printable(text)} is not later than the one before. "
                    "Has a spreadsheet sorted the rows or rounded the times?"
                )
        self._start = min(self._start, time)
        self._time = time
        for channel, is_high in enumerate(self._levels(number, cells)):
            if is_high is not None:
                self._collector.set_level(channel, time, is_high)

    def _levels(self, number: int, cells: list[str]) -> list[bool | None]:
        layout = self._layout
        if not layout.packed_base:
            return [
                LEVELS[cell] if (cell := cells[column]) in LEVELS else _spelt_level(number, cell)
                for column in layout.logic_columns
            ]
        cell = cells[layout.logic_columns[0]]
        try:
            packed = int(cell, layout.packed_base)
        except ValueError:
            raise UserError(f'Line {number}: "{printable(cell)}" is no number.') from None
        return [bool(packed >> bit & 1) for bit in range(_PACKED_CHANNELS)]


def _spelt_level(number: int, cell: str) -> bool:
    """A spreadsheet may have made 1,00 of it."""
    try:
        return {0.0: False, 1.0: True}[parse_number(cell)]
    except (ValueError, KeyError):
        raise UserError(f'Line {number}: "{printable(cell)}" is neither 0 nor 1.') from None
