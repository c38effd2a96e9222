"""The turntable from above, in Braille dots. Position 1 is at the top."""

import math

from rich.text import Text

from dsd2010.tools.sim.model.turntable import Turntable

SMALLEST_ROWS = 11

# A character is two dots wide and four high, which makes the dots about square.
_BRAILLE = 0x2800
_DOT_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))

# Shares of the picture's radius
_PIT = 0.72
_TRACK_END = 0.84
_LABEL = 0.96
_HALF_GAUGE = 0.06
_HOUSE = 0.54


def draw_turntable(turntable: Turntable, target: int, rows: int, is_ascii: bool) -> Text:
    canvas = _Canvas(rows)
    count = turntable.positions
    for degrees in range(0, 360, 2):
        canvas.dot(degrees, _PIT, 0, "dim")
    for index in range(count):
        canvas.line(index * 360 / count, _PIT, _TRACK_END, 0, "dim")
    for index in {quarter * count // 4 for quarter in range(4)}:
        canvas.label(index * 360 / count, _LABEL, str(index + 1), "")
    if 1 <= target <= count:
        canvas.line((target - 1) * 360 / count, _PIT, _TRACK_END, 0, "bold green")
        canvas.label((target - 1) * 360 / count, _LABEL, str(target), "bold green")
    for aside in (-_HALF_GAUGE, _HALF_GAUGE):
        canvas.line(turntable.angle, -_PIT, _PIT, aside, "bold cyan")
    canvas.label(turntable.angle, _HOUSE, "H", "bold reverse yellow")
    return canvas.text(is_ascii)


class _Canvas:
    """Places are given along a ray from the centre, clockwise from the top, and aside from it."""

    def __init__(self, rows: int) -> None:
        self._rows = rows
        self._radius = rows * 2
        self._dots: dict[tuple[int, int], int] = {}
        self._letters: dict[tuple[int, int], str] = {}
        self._styles: dict[tuple[int, int], str] = {}

    def dot(self, degrees: float, along: float, aside: float, style: str) -> None:
        x, y = self._place(degrees, along, aside)
        cell = (y // 4, x // 2)
        self._dots[cell] = self._dots.get(cell, 0) | _DOT_BITS[y % 4][x % 2]
        self._styles[cell] = style

    def line(self, degrees: float, start: float, end: float, aside: float, style: str) -> None:
        steps = math.ceil((end - start) * self._radius)
        for step in range(steps + 1):
            self.dot(degrees, start + (end - start) * step / steps, aside, style)

    def label(self, degrees: float, along: float, text: str, style: str) -> None:
        x, y = self._place(degrees, along, 0)
        first = min(max((x + 1 - len(text)) // 2, 0), self._rows * 2 - len(text))
        for column, letter in enumerate(text, first):
            self._letters[y // 4, column] = letter
            self._styles[y // 4, column] = style

    def text(self, is_ascii: bool) -> Text:
        lines = [Text() for _ in range(self._rows)]
        for row, line in enumerate(lines):
            for column in range(self._rows * 2):
                line.append(self._character((row, column), is_ascii), self._styles.get((row, column)))
        return Text("\n").join(lines)

    def _character(self, cell: tuple[int, int], is_ascii: bool) -> str:
        if cell in self._letters:
            return self._letters[cell]
        if cell not in self._dots:
            return " "
        if is_ascii:
            return "." if self._styles[cell] == "dim" else "#"
        return chr(_BRAILLE + self._dots[cell])

    def _place(self, degrees: float, along: float, aside: float) -> tuple[int, int]:
        sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        x, y = along * sine + aside * cosine, aside * sine - along * cosine
        return int(round((1 + x) * self._radius, 6)), int(round((1 + y) * self._radius, 6))
