"""Finds the table in a CSV export: its delimiter, its titles, and what each column holds."""

import csv
import itertools
import re
from dataclasses import dataclass

from dsd2010.tools.decode.formats.csv_times import is_moment, parse_number, unit_of
from dsd2010.tools.decode.text import parse_rate, printable
from dsd2010.tools.errors import UserError

# Saleae writes X where it has no data; the level before is kept.
LEVELS = {"0": False, "1": True, "X": None, "x": None}

_DELIMITERS = ("\t", ";", "|", ",", " ")  # the comma late, as it may be a decimal one
_ROWS_LOOKED_AT = 200
_STATED_RATE = re.compile(r"sample ?rate\W{1,4}(\d[\d.,]*?\s*[kmg]?hz|\d+\b)", re.IGNORECASE)
_ANALOG_TITLE = re.compile(r"m?V( [AD]C)?|.*-Analog")
_PACKED_TITLE = re.compile(r"data ?\[(hex|dec|bin)\w*\]", re.IGNORECASE)
# Not a comment: a row whose first cell a spreadsheet has emptied or turned into #VALUE!.
_SPOILT_ROW = re.compile(r'(#[A-Z#/0!?]+)?"?([,;\t] ?"?[01]"?)+')
_PACKED_VALUE = re.compile("(0[xb])?[0-9A-Fa-f]+")
_BASES = {"hex": 16, "dec": 10, "bin": 2}


@dataclass(frozen=True)
class Layout:
    first_row: int  # the index of its line
    delimiter: str
    titles: list[str]  # one a column; empty where there is none
    time_column: int | None
    first_times: list[str]
    logic_columns: list[int]
    analog_count: int
    packed_base: int | None  # Saleae Logic 1 can put all channels into one number
    samplerate: float | None


def split(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    return [cell.strip() for cell in cells]


def is_filler(line: str) -> bool:
    """A comment, an empty row, or one of sigrok-cli's asides."""
    text = line.strip().lstrip('"')
    if text.startswith((";", "#", "//", "META ", "FRAME-")):
        return not _SPOILT_ROW.fullmatch(text)
    return not text.strip(',;|"\t ')


def find_layout(head: list[str]) -> Layout:
    first_row, delimiter = _find_first_row(head)
    rows = [split(line, delimiter) for line in head[first_row:] if not is_filler(line)][:_ROWS_LOOKED_AT]
    width = len(rows[0])
    titles = _find_titles(head[:first_row], delimiter, width)
    rows = [row for row in rows if len(row) == width and _is_data(row)] or rows[:1]
    columns = [list(column) for column in zip(*rows, strict=True)]
    time_column = _find_time_column(titles, columns)
    others = [index for index in range(width) if index != time_column]
    packed = next((found for index in others if (found := _PACKED_TITLE.fullmatch(titles[index]))), None)
    if packed:
        logic = [titles.index(packed[0])]
    else:
        logic = [index for index in others if not _holds_no_levels(titles[index], columns[index])]
    first_times = [] if time_column is None else columns[time_column]
    if len(first_times) > 1 and set(first_times) == {"0"}:  # sigrok's column, when it knows no rate
        time_column = None
    stated = _STATED_RATE.search("\n".join(head[:first_row]))
    return Layout(
        first_row=first_row,
        delimiter=delimiter,
        titles=titles,
        time_column=time_column,
        first_times=first_times,
        logic_columns=logic,
        analog_count=len(others) - len(logic),
        packed_base=_BASES[packed[1].lower()] if packed else None,
        samplerate=parse_rate(stated[1]) if stated else None,
    )


def _is_number(cell: str) -> bool:
    try:
        parse_number(cell)
    except ValueError:
        return False
    return True


def _is_data(cells: list[str]) -> bool:
    if not cells or not (_is_number(cells[0]) or is_moment(cells[0])):
        return False
    has_level = any(cell in LEVELS for cell in cells[1:]) or cells[0] in LEVELS
    return has_level or all(_is_number(cell) or _PACKED_VALUE.fullmatch(cell) for cell in cells[1:])


def _find_first_row(head: list[str]) -> tuple[int, str]:
    for index, line in enumerate(head):
        if is_filler(line):
            continue
        bare = re.sub(r'"[^"]*"', "", line.strip())
        delimiter = next((each for each in _DELIMITERS if each in bare), ",")
        if _is_data(split(line, delimiter)):
            return index, delimiter
    raise UserError(
        f"The first {len(head)} lines hold no rows of samples. Give a sigrok session, a VCD file, or a CSV "
        "export of the raw channels (not of an analyser's results), with bare numbers in its cells."
    )


def _find_titles(above: list[str], delimiter: str, width: int) -> list[str]:
    """The nearest line that begins with a time's title, or else the nearest that is as wide as a row."""
    rows = {index: split(line, delimiter) for index, line in enumerate(above) if not is_filler(line)}
    timed = [index for index, cells in rows.items() if len(cells) > 1 and unit_of(cells[0])]
    if not timed:
        return next((cells for cells in reversed(rows.values()) if len(cells) == width), [""] * width)
    titles = rows[timed[-1]]
    if len(titles) < width or any(titles[width:]):
        raise UserError(
            f"There are {len(titles)} column titles, but the first row has {width} values. With decimal "
            "commas, the columns must be parted by semicolons; a name with a comma needs quotes."
        )
    for index, cells in rows.items():
        if index > timed[-1]:
            title = f"Time [{cells[0].strip('[]()')}]"  # a row of units may follow the titles
            if not unit_of(title):
                raise UserError(f'Line {index + 1}: "{printable(above[index])}" is no time with its levels.')
            titles[0] = title
    return titles[:width]


def _find_time_column(titles: list[str], columns: list[list[str]]) -> int | None:
    # A channel may be called T, or Sample.
    titled = [
        index
        for index, title in enumerate(titles)
        if unit_of(title) and (index == 0 or not set(columns[index]) <= set(LEVELS))
    ]
    if len(titled) > 1:
        raise UserError("The file has more than one time column. Export only the digital channels, with one.")
    if titled:
        return titled[0]
    first = columns[0]
    if is_moment(first[0]):
        return 0
    numbers = [parse_number(cell) for cell in first if _is_number(cell)]
    is_rising = all(earlier < later for earlier, later in itertools.pairwise(numbers))
    return 0 if len(numbers) > 2 and is_rising else None


def _holds_no_levels(title: str, cells: list[str]) -> bool:
    """Analog values, remarks or nothing. One odd value among bits is a mistake, to be named with its line."""
    odd = sum(
        cell not in LEVELS and not (_is_number(cell) and parse_number(cell) in (0, 1)) for cell in cells
    )
    return odd > max(1, len(cells) // 10) or bool(_ANALOG_TITLE.fullmatch(title))
