"""A stretch of a trace as SVG. It brings its own white paper, so it reads the same on a dark page."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from dsd2010.tools.trace.signals import Signal, Trace

Span = tuple[float, float, str]  # from µs, to µs, and what it means

_WIDTH = 900
_LEFT = 140
_RIGHT = 880
_TOP = 36
_ROW = 34
_SWING = 20
_MARGIN = 0.02  # of the stretch, on each side
_BLUR_PIXELS = 1.0  # closer edges are drawn as a band
_MOST_TICKS = 10


@dataclass(frozen=True)
class TimingDiagram:
    title: str
    trace: Trace
    names: Sequence[str]
    start_us: float
    end_us: float
    spans: Sequence[Span] = ()

    def svg(self) -> str:
        spans_y = _TOP + _ROW * len(self.names)
        axis_y = spans_y + (30 if self.spans else 0)
        height = axis_y + 28
        shapes = [_text(10, 20, self.title, "start"), *self._axis(axis_y)]
        for row, name in enumerate(self.names):
            top = _TOP + row * _ROW
            shapes += [_text(_LEFT - 8, top + 15, name, "end"), *self._curve(self.trace.signals[name], top)]
        for start, end, meaning in self.spans:
            left, right = self._x(start), self._x(end)
            shapes.append(_band(left + 1, right - 1, spans_y, "#fff1c2"))
            shapes.append(_text((left + right) / 2, spans_y + 14, meaning))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
            f'viewBox="0 0 {_WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#1f2328">\n'
            '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(shapes) + "\n</svg>\n"
        )

    def _x(self, time_us: float) -> float:
        share = (time_us - self.start_us) / (self.end_us - self.start_us)
        return _LEFT + (_RIGHT - _LEFT) * (share + _MARGIN) / (1 + 2 * _MARGIN)

    def _axis(self, y: int) -> list[str]:
        length = self.end_us - self.start_us
        steps = (digit * 10**power for power in itertools.count() for digit in (1, 2, 5))
        step = next(each for each in steps if each * _MOST_TICKS > length)
        unit, unit_us = ("s", 1e6) if length > 1e6 else ("ms", 1e3) if length > 1500 else ("µs", 1)
        shapes = []
        for time in range(0, int(length) + 1, step):
            x = self._x(self.start_us + time)
            shapes.append(f'<path d="M{x:.1f} {_TOP - 4}V{y}" stroke="#dde1e6"/>')
            shapes.append(_text(x, y + 16, f"{time / unit_us:g} {unit}"))
        return shapes

    def _curve(self, signal: Signal, top: int) -> list[str]:
        places = [self._x(time) for time in signal.edges]
        level = signal.first_level ^ sum(x < _LEFT for x in places) & 1
        bunches: list[list[float]] = []
        for x in (x for x in places if _LEFT <= x <= _RIGHT):
            if bunches and x - bunches[-1][-1] < _BLUR_PIXELS:
                bunches[-1].append(x)
            else:
                bunches.append([x])
        heights = (top + _SWING, top)
        path = f"M{_LEFT} {heights[level]}"
        bands = []
        for bunch in bunches:
            level ^= len(bunch) & 1
            path += f"H{bunch[0]:.1f}V{heights[level]}"
            if len(bunch) > 1:
                bands.append(_band(bunch[0] - 0.5, bunch[-1] + 0.5, top, "#0550ae"))
        return [*bands, f'<path d="{path}H{_RIGHT}" fill="none" stroke="#0550ae"/>']


def _band(left: float, right: float, top: int, colour: str) -> str:
    return f'<path d="M{left:.1f} {top}H{right:.1f}v{_SWING}H{left:.1f}z" fill="{colour}"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
