"""The reflex sensor. Its level falls over a white mark."""

from array import array

from dsd2010.core.compat import const, micropython, ptr16
from dsd2010.core.ports import Analog, Output

SAMPLE_MS = const(2)

# In units of the sensor
BLINDED_BELOW = const(25)
SURELY_MOVED = const(4)
SURELY_ON_MARK = const(8)  # below VC

_SETTLING_SAMPLES = const(12)  # until the filter has forgotten the level before the LED switched


@micropython.viper
def _median_of_five(earlier: ptr16, newest: int) -> int:
    """Also moves `newest` into the four `earlier` ones."""
    first = earlier[0]
    second = earlier[1]
    third = earlier[2]
    fourth = earlier[3]
    earlier[0] = second
    earlier[1] = third
    earlier[2] = fourth
    earlier[3] = newest
    # The lowest and the highest of those four cannot be the median. The two others are:
    low_1 = first if first < second else second
    low_2 = third if third < fourth else fourth
    high_1 = first + second - low_1
    high_2 = third + fourth - low_2
    one = low_1 if low_1 > low_2 else low_2
    other = high_1 if high_1 < high_2 else high_2
    low = one if one < other else other
    high = one + other - low
    return low if newest < low else high if newest > high else newest


class MarkSensor:
    """Call `sample` every SAMPLE_MS while it is in use. Spikes in two samples of five are ignored."""

    def __init__(self, voltage: Analog, led: Output) -> None:
        self._read = voltage.read_u16
        self._led = led
        self._earlier = array("H", [0xFFFF] * 4)
        self._unsettled = _SETTLING_SAMPLES
        self._is_glance = False
        self.is_lit = False
        self.is_lit_for_run = False
        self.fine_level = 0xFFFF  # in 256ths
        self.level = 0xFF
        self.reported = 0xFF  # R_AD_SENSOR
        self.lowest = 0xFF  # in the last run
        self.highest = 0

    def light(self, is_lit: bool, is_glance: bool = False) -> None:
        """A glance at rest leaves `lowest` and `highest` as they are, and reports only the unlit level."""
        if is_lit != self.is_lit or is_glance != self._is_glance:
            self.is_lit = is_lit
            self.is_lit_for_run = is_lit and not is_glance
            self._is_glance = is_glance
            self._led.value(int(is_lit))
            self._unsettled = _SETTLING_SAMPLES

    def is_settled(self) -> bool:
        return not self._unsettled

    def is_ready(self) -> bool:
        return self.is_lit and not self._unsettled

    def sample(self) -> None:
        read = self._read
        median = _median_of_five(self._earlier, read() + read() + read() + read() >> 2)
        self.fine_level = fine = self.fine_level + median >> 1
        self.level = level = fine >> 8
        if self._unsettled:
            self._unsettled -= 1
            if self._is_glance and (self.is_lit or self._unsettled):
                return
            if self.is_lit:
                self.lowest = self.highest = level
        elif self.is_lit_for_run:
            if level < self.lowest:
                self.lowest = level
            elif level > self.highest:
                self.highest = level
        elif self.is_lit:
            return
        self.reported = level
