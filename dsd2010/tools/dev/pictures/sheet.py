"""A sheet of circuit diagram. Places are (x, y), with y upwards; a resistor needs about 2."""

import itertools
from collections.abc import Mapping
from types import ModuleType
from typing import Any, Literal

import schemdraw
from schemdraw import elements

Point = tuple[float, float]
Align = Literal["left", "center", "right"]

_INK = "#1f2328"
_PICO_INK = "#0550ae"
_WARNING_INK = "#b3261e"
_FET_HEIGHT = 1.5
_LINE_HEIGHT = 0.48


class Sheet:
    """It brings its own white paper, so it reads the same on a dark page."""

    def __init__(self, title: str, pins: ModuleType) -> None:
        self.pins = pins
        self._title = title
        self._drawing = schemdraw.Drawing(canvas="svg", show=False)
        self._drawing.config(fontsize=11, font="sans-serif", color=_INK, lw=1.3, inches_per_unit=0.42)

    def svg(self) -> str:
        box = self._drawing.get_bbox()
        self.text((box.xmin, box.ymax + 0.6), f"{self._title}: not yet built", "left", _WARNING_INK)
        for x in (box.xmin - 1, box.xmax + 1):  # the reader's font may be wider than schemdraw thinks
            self.text((x, box.ymax), " ")
        self._drawing.config(bgcolor="white", margin=0.4)
        svg: str = self._drawing.get_imagedata("svg").decode()
        return svg.replace('"sans"', '"sans-serif"') + "\n"  # few systems know a font called "sans"

    def text(self, at: Point, text: str, align: Align = "center", ink: str = _INK) -> None:
        lines = text.splitlines()
        for index, line in enumerate(lines):
            y = at[1] + ((len(lines) - 1) / 2 - index) * _LINE_HEIGHT
            label = elements.Label().label(line, halign=align, valign="center", ofst=(0, 0), color=ink)
            self._put(label, (at[0], y))

    def wire(self, *points: Point) -> None:
        for start, end in itertools.pairwise(points):
            self._drawing.add(elements.Line().at(start).to(end))

    def dots(self, *points: Point) -> None:
        for point in points:
            self._put(elements.Dot(radius=0.07), point)

    def ground(self, at: Point) -> None:
        self._put(elements.Ground(), at)

    def supply(self, at: Point, name: str) -> None:
        self._put(elements.Vdd(), at)
        self.text((at[0], at[1] + 0.75), name)

    def terminal(self, at: Point, name: str, side: str, ink: str = _INK) -> None:
        self._put(elements.Dot(radius=0.1, open=True), at)
        self._text_beside(at, name, side, 0.25, ink)

    def gpio(self, at: Point, side: str, *names: str) -> None:
        """Several names stand for as many copies of the circuit."""
        lines = (f"GP{getattr(self.pins, name)} {name}" for name in names)
        self.terminal(at, "\n".join(lines), side, _PICO_INK)

    def part(self, kind: str, start: Point, end: Point, value: str, side: str = "right") -> None:
        """`kind` is schemdraw's. A diode's anode is at `start`. An upright part's text is on `side`."""
        self._drawing.add(getattr(elements, kind)().endpoints(start, end))
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        gap = 0.85 if kind == "LED" else 0.45
        if start[1] == end[1]:
            self.text((x, y + gap + 0.2 + 0.2 * value.count("\n")), value)
        else:
            self._text_beside((x, y), value, side, gap)

    def resistor(self, start: Point, end: Point, value: str, side: str = "right") -> None:
        self.part("ResistorIEC", start, end, value, side)

    def to_ground(self, kind: str, at: Point, value: str, side: str = "right") -> None:
        """A diode has its anode at ground."""
        foot = (at[0], at[1] - 2)
        self.part(kind, foot, at, value, side)
        self.ground(foot)
        self.dots(at)

    def to_supply(self, kind: str, at: Point, value: str, name: str, side: str = "right") -> None:
        """A diode has its cathode at the supply."""
        head = (at[0], at[1] + 2)
        self.part(kind, at, head, value, side)
        self.supply(head, name)
        self.dots(at)

    def mosfet(self, gate: Point, x: float, name: str) -> tuple[Point, Point]:
        """N-channel, upright at `x`. Returns drain and source."""
        y = gate[1]
        drain, source = (x, y + _FET_HEIGHT / 2), (x, y - _FET_HEIGHT / 2)
        fet = self._put(elements.NFet().reverse().anchor("drain"), drain)
        self.wire(gate, fet.absanchors["gate"])
        self.text((x + 0.6, y), name, "left")
        self.text((x + 0.25, y + 0.55), "D")
        self.text((x + 0.25, y - 0.55), "S")
        return drain, source

    def amplifier(self, plus: Point, name: str) -> tuple[Point, Point]:
        """Returns the inverting input and the output."""
        anchors = self._put(elements.Opamp().flip().anchor("in2"), plus).absanchors
        self.text((plus[0] + 1.2, plus[1] + 1), name)
        return tuple(anchors["in1"]), tuple(anchors["out"])

    def chip(
        self, corner: Point, opposite: Point, name: str, left: Mapping[float, str], right: Mapping[float, str]
    ) -> None:
        """From the lower left corner to the upper right. The pins' names are given by their height."""
        (x0, y0), (x1, y1) = corner, opposite
        self.wire(corner, (x1, y0), opposite, (x0, y1), corner)
        self.text(((x0 + x1) / 2, y1 + 0.35 + 0.2 * name.count("\n")), name)
        for y, pin in left.items():
            self.text((x0 + 0.15, y), pin, "left")
        for y, pin in right.items():
            self.text((x1 - 0.15, y), pin, "right")

    def _text_beside(self, at: Point, text: str, side: str, gap: float, ink: str = _INK) -> None:
        if side == "left":
            self.text((at[0] - gap, at[1]), text, "right", ink)
        else:
            self.text((at[0] + gap, at[1]), text, "left", ink)

    def _put(self, element: Any, at: Point) -> Any:
        return self._drawing.add(element.theta(0).at(at))
