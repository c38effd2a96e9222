"""Times the states of a move: by their cells, unless DTC has overridden one for this move."""

from dsd2010.buehne.drive.overrides import Overrides
from dsd2010.core.bridge_cells import T4, T5, TB, TIME_UNIT_MS
from dsd2010.core.ticks import ticks_diff


class Waits:
    def __init__(self, overrides: Overrides, cells: bytearray) -> None:
        self._overrides = overrides
        self._cells = cells
        self._is_new = False
        self._began_at = 0
        self.elapsed_ms = 0
        self.left_ms = 0  # of the time that `is_over` was asked about since `count_to`; 0 if there is none

    def restart(self) -> None:
        """The time counts from the next `count_to`, as the state that ends may have stalled on flash."""
        self._is_new = True

    def count_to(self, now: int) -> None:
        if self._is_new:
            self._is_new = False
            self._began_at = now
        self.elapsed_ms = ticks_diff(now, self._began_at)
        self.left_ms = 0

    def is_over(self, cell: int) -> bool:
        whole_ms = self._overridden_ms(cell) or self._cells[cell] * TIME_UNIT_MS
        self.left_ms = max(whole_ms - self.elapsed_ms, 0)
        return not self.left_ms

    def sound_run_on_ms(self) -> int:
        """For how long the sound runs on at the end of a move. Usually 0."""
        return self._overrides.switch_off_ms

    def _overridden_ms(self, cell: int) -> int:
        if cell == TB:
            return self._overrides.kick_ms
        if cell == T4:
            return self._overrides.wait_start_ms
        return self._overrides.wait_stop_ms if cell == T5 else 0
