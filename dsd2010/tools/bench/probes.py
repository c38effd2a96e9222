"""Instruments on an emulated chip: a logic analyser, and meters for CPU load and heap."""

from collections.abc import Mapping
from functools import partial

from dsd2010.tools.bench.chip import Chip

_SAMPLE_US = 37.3  # out of step with everything that the firmware does

_HEAP_PIN = 24  # no board uses it: a Pico senses USB power there
_SCRATCH_0 = 0x4005800C
_SCRATCH_3 = 0x40058018


class PinRecorder:
    """What the chip does with a pin, as (µs, level). A pin that it leaves free is None."""

    def __init__(self, chip: Chip, pin: int) -> None:
        self._chip = chip
        self._pin = pin
        self.changes: list[tuple[float, int | None]] = [(chip.now_us, self._level())]
        chip.watch_pin(pin, self._note)

    def times_of(self, level: int | None) -> list[float]:
        return [time for time, each in self.changes[1:] if each == level]

    def _level(self) -> int | None:
        chip = self._chip
        return 1 if chip.is_pin_high(self._pin) else 0 if chip.is_pin_low(self._pin) else None

    def _note(self) -> None:
        if self._level() != self.changes[-1][1]:
            self.changes.append((self._chip.now_us, self._level()))


class InputRecorder:
    """What the bench puts on a pin, as (µs, level)."""

    def __init__(self, chip: Chip, pin: int, idle_level: int) -> None:
        self._chip = chip
        self._pin = pin
        self.changes: list[tuple[float, int | None]] = [(chip.now_us, idle_level)]
        # The emulator's listeners hear only of outputs.
        self._set_pin = chip.set_pin
        chip.set_pin = self._set_and_note  # type: ignore[method-assign]

    def _set_and_note(self, number: int, is_high: bool) -> None:
        self._set_pin(number, is_high)
        if number == self._pin and is_high != self.changes[-1][1]:
            self.changes.append((self._chip.now_us, int(is_high)))


class LoadMeter:
    """The share of time for which the CPU is awake."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self._samples = self._awake = 0
        self._sample()

    def read(self) -> float:
        """The share since the last reading."""
        share = self._awake / self._samples
        self._samples = self._awake = 0
        return share

    def _sample(self) -> None:
        self._samples += 1
        self._awake += not self._chip.is_asleep
        self._chip.at(self._chip.now_us + _SAMPLE_US, self._sample)


def with_heap_meter(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Adds a `boot.py` that answers `ask_heap`. The firmware's own files stay as they are."""
    boot = f"""
import gc, machine
def _heap(_, scratch={_SCRATCH_0}, other={_SCRATCH_3}):
    machine.mem32[other] = gc.mem_free()
    machine.mem32[scratch] = gc.mem_alloc()
machine.Pin({_HEAP_PIN}, machine.Pin.IN).irq(_heap)
"""
    return {**files, "boot.py": boot.encode()}


def ask_heap(chip: Chip) -> None:
    """`heap_bytes` has the answer some milliseconds later."""
    chip.mcu.write_uint32(_SCRATCH_0, 0)
    toggle_between_tasks(chip, _HEAP_PIN)


def toggle_between_tasks(chip: Chip, pin: int, was_asleep: bool = True) -> None:
    """As soon as the CPU has gone to sleep. A task may have a frame on the heap, or crowd out a handler."""
    if chip.is_asleep and not was_asleep:
        chip.set_pin(pin, not chip.mcu.gpio[pin].input_value)
    else:
        chip.at(chip.now_us + _SAMPLE_US, partial(toggle_between_tasks, chip, pin, chip.is_asleep))


def heap_bytes(chip: Chip) -> int:
    """0 while the answer is still to come."""
    return int(chip.mcu.read_uint32(_SCRATCH_0))


def free_heap_bytes(chip: Chip) -> int:
    """As it was at the last answer."""
    return int(chip.mcu.read_uint32(_SCRATCH_3))
