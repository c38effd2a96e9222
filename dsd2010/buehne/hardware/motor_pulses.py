"""A MotorStage. PIO counts its pulses, so the motor goes off even if the CPU hangs."""

import rp2
from machine import Pin

from dsd2010.buehne.hardware.programs import counted_pulses
from dsd2010.core.bridge_cells import FULL_DUTY
from dsd2010.core.compat import const
from dsd2010.drivers.pio_programs import CLOCK_HZ

PERIOD_US = const(256)
DEADLINE_PULSES = const(80)  # 20 ms

_HIGH_OVERHEAD_US = const(1)
_LOW_OVERHEAD_US = const(9)


def word_for(duty: int) -> int:
    high = max(_HIGH_OVERHEAD_US, min(duty * PERIOD_US // FULL_DUTY, PERIOD_US - _LOW_OVERHEAD_US))
    times = (PERIOD_US - high - _LOW_OVERHEAD_US) << 20 | (high - _HIGH_OVERHEAD_US) << 10
    return times | (DEADLINE_PULSES if duty else 0)


class MotorPulses:
    def __init__(self, machine: int, pin: Pin) -> None:
        self._words = tuple(word_for(duty) for duty in range(FULL_DUTY + 1))
        self._machine = rp2.StateMachine(machine, counted_pulses, freq=CLOCK_HZ, sideset_base=pin)
        self._machine.active(True)

    def power(self, duty: int) -> None:
        self._machine.put(self._words[duty])
