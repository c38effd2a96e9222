"""Reads a value change dump (VCD)."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from dsd2010.tools.decode import limits
from dsd2010.tools.decode.recording import NO_TIME_BASE, EdgeCollector, ReadOptions, Recording
from dsd2010.tools.decode.text import UNIT_US, mended, parse_rate, printable
from dsd2010.tools.errors import UserError

_Words = Iterator[tuple[int, str]]  # each with the number of its line

# A line that nobody drives is pulled up. An unknown one keeps its level.
_LEVELS = {"0": False, "1": True, "z": True, "Z": True, "x": None, "X": None}
_MOST_HEADER_WORDS = 100_000
_ANALOG_READING = re.compile(r"[^$#]*: -?[\d.]+ \w?V( DC)?")  # sigrok-cli prints these among the changes


@dataclass
class _Header:
    tick_us: float | None = None
    samplerate: float | None = None
    names: dict[int, str] = field(default_factory=dict)
    numbers: dict[str, list[int]] = field(default_factory=dict)  # by the code that a change names
    left_out: int = 0


def read_vcd(lines: Iterable[str], options: ReadOptions) -> Recording:
    words = (
        (number, word)
        for number, line in enumerate(lines, 1)
        if ": " not in line or not _ANALOG_READING.fullmatch(line)
        for word in line.split()
    )
    header = _read_header(itertools.islice(words, _MOST_HEADER_WORDS))
    tick_us = header.tick_us or (options.samplerate and 1e6 / options.samplerate)
    if not tick_us:
        raise UserError(f"$timescale is missing. {NO_TIME_BASE}")
    collector = EdgeCollector(header.names, options)
    if header.left_out:
        collector.notes.append(f"Analog channels and buses left out: {header.left_out}.")

    start: float | None = None
    time = 0.0
    for line, word in words:
        kind = word[0]
        if kind == "#":
            before, time = time, _ticks(line, word) * tick_us
            if start is None:
                start = time
            elif time < before:
                raise UserError(f"Line {line}: time runs backwards at {printable(word)}.")
        elif word == "$comment":
            _section(words)
        elif kind != "$":
            value, code = (word[-1], next(words, (line, ""))[1]) if kind in "bBrRsS" else (kind, word[1:])
            numbers = header.numbers.get(code)
            if numbers is None or (numbers and value not in _LEVELS):
                raise UserError(
                    f'Line {line}: "{printable(word)}" is no change of a declared channel. '
                    "Is the file damaged or cut short?"
                )
            for number in numbers:
                if (is_high := _LEVELS[value]) is not None:
                    collector.set_level(number, time, is_high)
    if start is None:
        raise UserError("The file holds no samples.")
    return collector.finish(start, time, options.samplerate or header.samplerate)


def _ticks(line: int, word: str) -> int:
    if not re.fullmatch(r"#-?[0-9]{1,24}", word):
        raise UserError(f'Line {line}: "{printable(word)}" is no time.')
    return int(word[1:])


def _section(words: _Words) -> list[str]:
    inside = itertools.takewhile(lambda word: word != "$end", (word for _, word in words))
    return list(itertools.islice(inside, limits.LONGEST_LINE))


def _read_header(words: _Words) -> _Header:
    header = _Header()
    for line, keyword in words:
        if not re.fullmatch(r"\$[a-z]+", keyword) or keyword == "$end":
            continue  # a title, or what a program printed first
        parts = _section(words)
        if keyword == "$enddefinitions":
            return header
        if keyword == "$timescale":
            header.tick_us = _tick_us(line, "".join(parts))
        elif keyword == "$var":
            _declare(header, line, parts)
        elif keyword == "$comment" and (found := re.search(r"channels at (\S+ \w?Hz)", " ".join(parts))):
            header.samplerate = parse_rate(found[1])
    raise UserError("The VCD header has no $enddefinitions. Is the file cut short?")


def _tick_us(line: int, text: str) -> float:
    found = re.fullmatch(r"(\d{1,9}(?:[.,]\d{1,9})?)([munpf]?s)", re.sub("[µμ]", "u", mended(text).lower()))
    if not found:
        raise UserError(f'Line {line}: "{printable(text)}" is no $timescale, such as 1 us or 10 ns.')
    return float(found[1].replace(",", ".")) * UNIT_US[found[2]]


def _declare(header: _Header, line: int, parts: list[str]) -> None:
    if len(parts) < 3:
        raise UserError(f"Line {line}: $var needs a type, a width and a code.")
    kind, width, code, *name = parts
    numbers = header.numbers.setdefault(code, [])
    if width == "1" and kind not in ("real", "string"):
        numbers.append(len(header.names))
        header.names[numbers[-1]] = " ".join(name)
    else:
        header.left_out += 1
