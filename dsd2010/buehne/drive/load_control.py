"""Load control (5.4): a motor that is slowed draws more current, and gets more power for it.

The current says this only at a known power. So the motor runs at the nominal power for LR_DLY, the
current is read, and then comes a short push at the corrected power.

After a calibration the current to aim for is exact. Then the power may also go down, and what
remains of an error is trimmed away.
"""

from dsd2010.buehne.drive.motor import POLL_MS
from dsd2010.core.bridge_cells import FULL_DUTY, ID, LR_DLY, PD
from dsd2010.core.compat import const

PUSH_MS = const(8)
_DELAY_UNITS_PER_MS = const(4)
_TRIM_SHIFT = const(5)


class LoadControl:
    """Currents are in 256ths of a unit of R_AD_SENSE."""

    def __init__(self, cells: bytearray) -> None:
        self._cells = cells
        self._settling = 0
        self._push = 0
        self._push_ms = 0
        self._trim = 0
        self.aim = 0  # the current at the right speed
        self.is_exact = False
        self.is_on = False
        self.reading = 0  # the last one at the nominal power
        self.is_due_soon = False  # a push or LR_DLY ends within POLL_MS

    def take_aim(self, aim: int, is_exact: bool) -> None:
        self.aim = aim
        self.is_exact = is_exact
        self._trim = 0

    def interrupt(self) -> None:
        """The motor has had some other power."""
        self._settling = self._push_ms = 0
        self.is_due_soon = False

    def next_duty(self, nominal: int, duty: int, current: int, elapsed_ms: int = POLL_MS) -> int:
        """`duty` is the power that the motor has now, and `current` what it draws."""
        if self._push_ms > elapsed_ms:
            self._push_ms -= elapsed_ms
            self.is_due_soon = self._push_ms <= POLL_MS
            return self._push
        settling = self._settling + elapsed_ms * _DELAY_UNITS_PER_MS
        if duty != nominal:
            settling = self._push_ms = 0
        missing = self._cells[LR_DLY] - settling
        if missing > 0 or duty != nominal:
            self._settling = settling
            self.is_due_soon = missing <= POLL_MS * _DELAY_UNITS_PER_MS
            return nominal
        self.is_due_soon = False
        self.reading = current
        if not self.is_on or (current <= self.aim and not self.is_exact):
            return nominal
        return self._begin_push(nominal, current)

    def _begin_push(self, nominal: int, current: int) -> int:
        correction = (current - self.aim) * self._cells[PD] // (self._cells[ID] or 1)
        push = nominal + (correction + self._trim + 128 >> 8)
        if push > FULL_DUTY:
            push = FULL_DUTY
        elif push <= nominal >> 1:
            push = (nominal >> 1) + 1
        elif self.is_exact:
            self._trim += correction >> _TRIM_SHIFT
        self._push = push
        self._push_ms = 0 if push == nominal else PUSH_MS
        return push
