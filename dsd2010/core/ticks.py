"""Arithmetic on the millisecond count that the boards are handed. It wraps, so never subtract."""

import time

from dsd2010.core.compat import TYPE_CHECKING

TICKS_MAX = 0x3FFFFFFF
_HALF = 0x20000000

if TYPE_CHECKING or not hasattr(time, "ticks_diff"):

    def ticks_diff(later: int, earlier: int) -> int:
        return ((later - earlier + _HALF) & TICKS_MAX) - _HALF

    def ticks_add(ticks: int, delta: int) -> int:
        return (ticks + delta) & TICKS_MAX

else:
    ticks_diff = time.ticks_diff
    ticks_add = time.ticks_add
