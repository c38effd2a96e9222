"""When the emulator's PIO takes its steps."""

from operator import attrgetter
from typing import Any

from dsd2010.tools.bench import mends

_STEP_NS = 1000  # no state machine of ours is clocked faster
_STEP_CYCLES = 125


class _SkippedBlock:
    """A PIO block as the pins see it. It calls itself stopped, so the emulator's loop leaves it alone."""

    __slots__ = ("block", "stopped")

    machines = property(attrgetter("block.machines"))
    pin_values = property(attrgetter("block.pin_values"))
    pin_directions = property(attrgetter("block.pin_directions"))
    reset = property(attrgetter("block.reset"))

    def __init__(self, block: Any) -> None:
        self.block = block
        self.stopped = True


class PioClock:
    """Steps PIO once a microsecond. The emulator does it after each instruction, which halves its speed."""

    def __init__(self, mcu: Any) -> None:
        self._mcu = mcu
        self._blocks = mcu.pio
        mcu.pio = [_SkippedBlock(block) for block in self._blocks]
        advance_0, advance_1 = (block.advance for block in self._blocks)

        def step() -> None:
            advance_0(_STEP_CYCLES)
            advance_1(_STEP_CYCLES)
            schedule(_STEP_NS)

        self._alarm = mcu.clock.create_alarm(step)
        schedule = self._alarm.schedule
        schedule(_STEP_NS)

    def follow_the_cpu(self) -> None:
        """Hand the steps back to the emulator, for a machine whose cycle is no whole number of µs."""
        self._mcu.pio = self._blocks
        self._alarm.cancel()
        self._alarm = mends.keep_pio_running(self._mcu.clock)
