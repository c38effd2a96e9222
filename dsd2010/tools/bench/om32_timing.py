"""A mend for state machines whose cycle is no whole number of microseconds, such as a serial line's."""

from collections.abc import Iterable

from dsd2010.tools.bench.chip import Chip

_CLOCK_NS = 8
_FRACTION = 256  # of a system clock, in the emulator's due times


class ExactMachines:
    """While the CPU sleeps, the emulator runs an instruction at the next alarm and forgets how late that was.

    With an alarm each µs, a bit at 19200 baud takes 4 % too long. So ring one when the instruction is due.
    Call `wake` whenever one of the machines may have stopped waiting.
    """

    def __init__(self, chip: Chip, numbers: Iterable[int]) -> None:
        chip.pio_clock.follow_the_cpu()
        self._machines = [chip.mcu.pio[number // 4].machines[number % 4] for number in numbers]
        self._due = chip.mcu.clock.create_alarm(self.wake)
        self._look = chip.mcu.clock.create_alarm(self._find_next)

    def wake(self) -> None:
        self._look.schedule(_CLOCK_NS)  # PIO steps after the alarms of an instant, so look a clock later

    def _find_next(self) -> None:
        running = (machine for machine in self._machines if machine.enabled and not machine.waiting)
        ahead = min((machine.next_due_fp - machine.pio.cycle_fp for machine in running), default=None)
        if ahead is not None:
            self._due.schedule(max(ahead // _FRACTION, 1) * _CLOCK_NS)
