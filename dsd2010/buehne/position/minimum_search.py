"""Finds the middle of a mark (3.5): a counter falls while the sensor does, and rises when it levels off.

The counter's steps are timed by how fast the mark's flank came. So they stand for a distance, and a
bridge stops in the same place whether it crawls faster or slower.
"""

from dsd2010.buehne.position.mark_sensor import MarkSensor
from dsd2010.core.bridge_cells import FBL, FBR, FS
from dsd2010.core.compat import const
from dsd2010.core.registers import LEFT

FOUND_AT = const(255)
MOST_SAMPLES = const(32)  # in a step

_DARK = const(225)  # 4.5 V
_STEPS_TO_VC = const(40)  # were the sensor to fall from dark to VC at the flank's rate
_TRAIL_SHIFT = const(2)  # the trail lags four steps


class MinimumSearch:
    """Levels are in 256ths of a unit."""

    def __init__(self, sensor: MarkSensor, cells: bytearray) -> None:
        self._sensor = sensor
        self._cells = cells
        self._rise_cell = FBR
        self._flank_fall = 0  # in a sample
        self._step_fall = 0
        self._credit = 0
        self._sum = 0
        self._samples = 0
        self._trail = 0
        self._level = 0  # of the last sample
        self.counter = 0  # R_AD_COUNTER

    def begin(self, direction: int, vm: int, vc: int, flank_samples: int) -> None:
        """`flank_samples` passed between VM and VC."""
        self._rise_cell = FBL if direction == LEFT else FBR
        self._step_fall = (max(_DARK - vc, _STEPS_TO_VC) << 8) // _STEPS_TO_VC
        flank_fall = (vm - vc << 8) // max(flank_samples, 1)
        self._flank_fall = max(flank_fall, self._step_fall // MOST_SAMPLES)
        self._sum = self._samples = self._credit = self.counter = 0
        self._level = self._sensor.fine_level
        self._trail = self._level + (self._step_fall << _TRAIL_SHIFT)

    def is_found(self, missed: int = 0) -> bool:
        """Call once for each sample. Those `missed` before it are filled in, as the bridge has gone on."""
        level = self._sensor.fine_level
        while missed:
            self._take(self._level + (level - self._level) // (missed + 1))
            missed -= 1
        self._take(level)
        return self.counter == FOUND_AT

    def _take(self, level: int) -> None:
        self._level = level
        self._sum += level
        self._samples += 1
        self._credit += self._flank_fall
        if self._credit >= self._step_fall:
            self._credit -= self._step_fall
            self._step(self._sum // self._samples)
            self._sum = self._samples = 0

    def _step(self, level: int) -> None:
        # Noise hides the very bottom, and the counter and the bridge take a while to stop. So
        # the sensor counts as falling only while it does so nearly half as fast as on the flank.
        fall = self._trail - level >> _TRAIL_SHIFT
        self._trail -= fall
        if fall * 25 > self._step_fall * 12:
            self.counter = max(self.counter - self._cells[FS], 0)
        else:
            self.counter = min(self.counter + self._cells[self._rise_cell], FOUND_AT)
