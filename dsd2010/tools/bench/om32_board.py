"""The OM32 board on an emulated chip, with its shift registers and its serial line."""

import functools
import itertools
from collections.abc import Iterable, Mapping
from pathlib import Path

from dsd2010.core import om32
from dsd2010.grube import pins as pit_pins
from dsd2010.om32 import pins
from dsd2010.tools.bench.chip import Chip
from dsd2010.tools.bench.om32_timing import ExactMachines
from dsd2010.tools.bench.table import EmulatedTable

FRAME_BITS = 11
_DATA = (pins.DATA_1, pins.DATA_2, pins.DATA_3, pins.DATA_4)
_ADDRESS = (pins.ADDRESS_1, pins.ADDRESS_2, pins.ADDRESS_3, pins.ADDRESS_4)
_CLOCKS_PER_US = 125  # PIO loses the fraction of a clock at which an alarm rings
_RECEIVERS = range(3)
_PITS_SENDER = (6,)
_AT_POWER_UP = 0xFFFFFFFF  # they hold anything; this is the worst


class ShiftRegisters:
    """Four 74HC595. `changes` has (µs, a bit for each output that is on)."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self._shifted = self._latched = _AT_POWER_UP
        self.changes: list[tuple[float, int]] = [(chip.now_us, 0)]
        chip.watch_pin(pins.CLOCK, self._shift)
        chip.watch_pin(pins.LATCH, self._latch)
        chip.watch_pin(pins.BLANK, self._show)

    @property
    def on(self) -> list[int]:
        return [output for output in range(om32.OUTPUTS) if self.changes[-1][1] >> output & 1]

    def rises(self, output: int, since_us: float = 0) -> list[float]:
        pairs = itertools.pairwise(self.changes)
        return [at for (_, old), (at, new) in pairs if at >= since_us and (new & ~old) >> output & 1]

    def shares(self, from_us: float, to_us: float) -> list[float]:
        """Of that time, for how much each output was on."""
        on_us = [0.0] * om32.OUTPUTS
        for (began, bits), (ended, _) in itertools.pairwise([*self.changes, (to_us, 0)]):
            if (length := min(ended, to_us) - max(began, from_us)) > 0:
                on_us = [each + length * (bits >> output & 1) for output, each in enumerate(on_us)]
        return [each / (to_us - from_us) for each in on_us]

    def _shift(self) -> None:
        if self._chip.is_pin_high(pins.CLOCK):
            self._shifted = self._shifted << 1 & 0xFEFEFEFE
            for index, pin in enumerate(_DATA):
                self._shifted |= self._chip.is_pin_high(pin) << 8 * index

    def _latch(self) -> None:
        if self._chip.is_pin_high(pins.LATCH):
            self._latched = self._shifted
            self._show()

    def _show(self) -> None:
        bits = self._latched if self._chip.is_pin_low(pins.BLANK) else 0  # it has a pull-up
        if bits != self.changes[-1][1]:
            self.changes.append((self._chip.now_us, bits))


class EmulatedOm32:
    def __init__(
        self,
        image: Path,
        files: Mapping[str, bytes],
        address: int = 0,
        *,
        is_baud_fixed: bool = False,
        slowdown: float = 1.0,
    ) -> None:
        self.chip = chip = Chip(image, files, slowdown=slowdown)
        self.registers = ShiftRegisters(chip)
        self._receivers = ExactMachines(chip, _RECEIVERS)
        self._free_at = 0.0
        chip.set_pin(pins.RX, True)
        chip.set_pin(pins.FIXED_BAUD, not is_baud_fixed)
        for bit, pin in enumerate(_ADDRESS):
            chip.set_pin(pin, not address >> bit & 1)

    @property
    def levels(self) -> list[float]:
        """At this instant, for a `Depot`."""
        on = self.registers.on
        return [float(output in on) for output in range(om32.OUTPUTS)]

    def run(self, seconds: float) -> None:
        self.chip.run_to(self.chip.now_us + seconds * 1e6)

    def start(self) -> None:
        """Run until the firmware enables the outputs."""
        while not self.chip.is_pin_low(pins.BLANK):
            if self.chip.now_us > 2e6:
                raise TimeoutError("the OM32 board has not started")
            self.run(0.001)

    def send(self, data: bytes, baud: float = om32.BAUD) -> float:
        """Queue bytes back to back. Returns the seconds until the last has arrived."""
        frames = map(om32.frame_of, data)
        return self.send_bits((frame >> bit & 1 for frame in frames for bit in range(FRAME_BITS)), baud)

    def send_bits(self, bits: Iterable[int], baud: float = om32.BAUD) -> float:
        self._free_at = max(self._free_at, self.chip.now_us)
        edges = []
        for level, run in itertools.groupby(bits):
            edges.append((round(self._free_at * _CLOCKS_PER_US) / _CLOCKS_PER_US, bool(level)))
            self._free_at += len(list(run)) * 1e6 / baud
        self._play(edges[::-1])
        return (self._free_at - self.chip.now_us) / 1e6

    def plug_into(self, table: EmulatedTable) -> None:
        """Pin to pin. The board runs each millisecond after the pit, so the edges keep their times."""
        ahead_us = round(self.chip.now_us - table.now_us)

        def pass_on() -> None:
            is_high = not table.pit.is_pin_low(pit_pins.OM32_TX)
            self.chip.at(table.pit.now_us + ahead_us, functools.partial(self._set_line, is_high))

        table.pit.watch_pin(pit_pins.OM32_TX, ExactMachines(table.pit, _PITS_SENDER).wake)
        table.pit.watch_pin(pit_pins.OM32_TX, pass_on)
        table.devices.append(lambda: self.chip.run_to(table.now_us + ahead_us))

    def _set_line(self, is_high: bool) -> None:
        self.chip.set_pin(pins.RX, is_high)
        self._receivers.wake()

    def _play(self, edges: list[tuple[float, bool]]) -> None:
        """One alarm at a time, the last edge first in the list: the emulator is slow with many."""

        def set_pin() -> None:
            self._set_line(edges.pop()[1])
            self._play(edges)

        if edges:
            self.chip.at(edges[-1][0], set_pin)


def tap_om32(table: EmulatedTable) -> None:
    """Tells `table.om32` what the pit's pin sends, so that a `Depot` of virtual boards can hear it."""
    pit = table.pit
    bit_us = 1e6 / om32.BAUD
    bits: list[int] = []

    def sample() -> None:
        bits.append(not pit.is_pin_low(pit_pins.OM32_TX))
        if len(bits) < FRAME_BITS:
            pit.at(pit.now_us + bit_us, sample)
            return
        frame = sum(bit << place for place, bit in enumerate(bits))
        bits.clear()
        if frame != om32.frame_of(frame >> 1 & 0xFF):
            raise RuntimeError("the pit sends a frame with a wrong parity or stop bit")
        table.om32.tell(frame >> 1 & 0xFF)

    def on_edge() -> None:
        if not bits and pit.is_pin_low(pit_pins.OM32_TX):
            bits.append(0)
            pit.at(pit.now_us + 1.5 * bit_us, sample)

    pit.watch_pin(pit_pins.OM32_TX, ExactMachines(pit, _PITS_SENDER).wake)
    pit.watch_pin(pit_pins.OM32_TX, on_edge)
