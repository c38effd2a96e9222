"""Tells the Hall magnet at position 1 from a spike or a stuck sensor.

The magnet comes after the sensor has been off, stays for most of one mark, and goes before the next.
"""

from dsd2010.core.compat import const
from dsd2010.core.ports import Input

_LEAST_SAMPLES = const(5)


class Magnet:
    def __init__(self, hall: Input) -> None:
        self._hall = hall
        self._was_off = False
        self._may_come = False  # on this mark
        self._samples = 0
        self._samples_on = 0
        self.is_behind = False  # it covered the last mark, and has yet to go

    def begin(self) -> None:
        self._was_off = self._may_come = self.is_behind = False

    def look_between_marks(self) -> bool:
        """True as it goes: the last mark was position 1."""
        if not self._hall.value():
            return False
        self._was_off = True
        has_gone = self.is_behind
        self.is_behind = False
        return has_gone

    def reach_mark(self) -> None:
        self._may_come = self._was_off
        self._was_off = self.is_behind = False
        self._samples = self._samples_on = 0

    def look_on_mark(self) -> None:
        self._samples += 1
        if self._hall.value():
            self._was_off = True
        else:
            self._samples_on += 1

    def leave_mark(self) -> None:
        self.is_behind = self.is_here()
        self._may_come = False

    def is_here(self) -> bool:
        """Whether it has covered this mark so far."""
        return self._may_come and self._samples_on >= max(self._samples * 3 >> 2, _LEAST_SAMPLES)
