"""The built display board on an emulated chip, and its figures."""

import functools
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from dsd2010.anzeige import pins
from dsd2010.anzeige.ports import COLUMNS, LED_COLUMN, LEDS
from dsd2010.core.pc_commands import BAUD
from dsd2010.tools.bench import probes
from dsd2010.tools.bench.chip import REAL_PICO, Chip
from dsd2010.tools.bench.wiring import UartTap
from dsd2010.tools.flash.build import build_board
from dsd2010.tools.sim.panel import button_bit
from dsd2010.tools.sim.rig import Rig
from dsd2010.tools.sim.table import VirtualTable
from dsd2010.tools.sim.uart_line import UartLine

_BOUNCE_US = 7


@dataclass(frozen=True)
class Flash:
    """A stretch of time in which a column is selected and no output changes."""

    start_us: float
    end_us: float
    columns: int  # a bit for each
    segments: int


class PanelFront:
    """What is soldered to the chip: digits, LEDs, buttons with their diodes, and the encoder."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self._down = 0
        self._low = 0  # a bit for each output from SEGMENT_A
        self._since_us = 0.0
        self._turned_until_us = 0.0
        self._seen = [0] * COLUMNS
        self.flashes: list[Flash] = []
        for pin in range(pins.SEGMENT_A, pins.COLUMN_5 + 1):
            chip.watch_pin(pin, functools.partial(self._on_change, pin))

    @property
    def segments(self) -> tuple[int, ...]:
        """What each digit last showed, as `VirtualPanel` has it."""
        return tuple(self._seen[:LED_COLUMN])

    @property
    def leds(self) -> dict[str, bool]:
        return {name: bool(self._seen[LED_COLUMN] >> bit & 1) for bit, name in enumerate(LEDS)}

    def press(self, name: str) -> None:
        self._down |= button_bit(name)
        self._feed_buttons()

    def release(self, name: str) -> None:
        self._down &= ~button_bit(name)
        self._feed_buttons()

    def rotate(self, detents: int, detent_us: float = 4000, bounces: int = 0) -> None:
        """After any turn that is under way. Each edge springs back `bounces` times."""
        first, second = (pins.ENCODER_A, pins.ENCODER_B)[:: 1 if detents > 0 else -1]
        time_us = max(self._turned_until_us, self._chip.now_us)
        for pin, is_high in [(first, False), (second, False), (first, True), (second, True)] * abs(detents):
            for index in range(2 * bounces + 1):
                level = is_high != bool(index & 1)
                self._chip.at(time_us + index * _BOUNCE_US, functools.partial(self._chip.set_pin, pin, level))
            time_us += detent_us / 4
        self._turned_until_us = time_us

    def _on_change(self, pin: int) -> None:
        now = self._chip.now_us
        columns, segments = divmod(self._low, 0x100)
        if columns and now > self._since_us:  # the pins of one instruction change at the same time
            self.flashes.append(Flash(self._since_us, now, columns, segments))
            self._seen = [segments if columns >> index & 1 else old for index, old in enumerate(self._seen)]
        self._since_us = now
        bit = 1 << pin - pins.SEGMENT_A
        self._low = self._low | bit if self._chip.is_pin_low(pin) else self._low & ~bit
        if pin >= pins.COLUMN_1:
            self._feed_buttons()

    def _feed_buttons(self) -> None:
        selected = [column for column in range(COLUMNS) if self._low >> 8 + column & 1]
        for row, pin in enumerate((pins.BUTTONS_1, pins.BUTTONS_2)):
            self._chip.set_pin(pin, not any(self._down >> 2 * column + row & 1 for column in selected))


class EmulatedPanel(PanelFront):
    """On the RS232 line of either kind of rig. Its power comes on as it is made."""

    def __init__(self, rig: Rig, image: Path, files: Mapping[str, bytes], slowdown: float = 1.0) -> None:
        self.chip = Chip(image, files, slowdown=slowdown)
        super().__init__(self.chip)
        self.is_plugged_in = True
        self.sent: list[tuple[float, int]] = []  # (µs, byte)
        self._rig = rig
        self._started_us = rig.now_us
        self._uart = UartTap(self.chip, 0, UartLine(lambda: rig.now_us, BAUD), self._send)
        rig.rs232.listeners.append(self._hear)
        rig.devices.append(lambda: self.chip.run_to(rig.now_us - self._started_us))

    def heap_in_use(self) -> int:
        """The files must be `with_heap_meter`."""
        probes.ask_heap(self.chip)
        self._rig.run_until(lambda: probes.heap_bytes(self.chip), 0.2)
        return probes.heap_bytes(self.chip)

    def _hear(self, byte: int) -> None:
        if self.is_plugged_in:
            self._uart.feed(byte)

    def _send(self, byte: int) -> None:
        self.sent.append((self.chip.now_us, byte))
        if self.is_plugged_in:
            self._rig.send_serial(bytes([byte]))


def measure_panel(image: Path) -> Iterator[tuple[str, str]]:
    table = VirtualTable()
    panel = EmulatedPanel(table, image, probes.with_heap_meter(build_board("anzeige")), REAL_PICO)
    table.run_until(lambda: any(panel.segments), 2)
    yield "power-up to the first sign", f"{table.now_us // 1000} ms"
    table.run_until(lambda: panel.segments == (0, 0x06, 0, 0x06), 2)
    yield "power-up to the position", f"{table.now_us // 1000} ms"

    heap = panel.heap_in_use()
    meter = probes.LoadMeter(panel.chip)
    panel.flashes.clear()
    table.run(0.3)
    yield "CPU at rest", f"{meter.read():.0%}"
    panel.rotate(100, 3000, bounces=3)
    table.run(0.35)
    yield "CPU while the knob spins", f"{meter.read():.0%}"
    panel.press("push")
    table.run(0.05)
    panel.release("push")
    released_us = table.now_us
    table.run_until(lambda: table.status.is_active, 2)
    yield "release to F_TURN_ACTIVE", f"{(table.now_us - released_us) // 1000} ms"
    yield "CPU while a move starts", f"{meter.read():.0%}"
    yield "heap", f"{heap // 1000} kB, {panel.heap_in_use() - heap} bytes allocated"

    flashes = panel.flashes
    frames = [flash.start_us for flash in flashes if flash.columns == 1]
    yield "refresh rate", f"{1e6 * (len(frames) - 1) / (frames[-1] - frames[0]):.0f} Hz"
    lit = [flash.end_us - flash.start_us for flash in flashes]
    yield "a column is lit for", f"{min(lit):.0f} to {max(lit):.0f} µs"
    dark = [after.start_us - before.end_us for before, after in itertools.pairwise(flashes)]
    yield "dark between columns", f"{min(dark):.0f} to {max(dark):.0f} µs"
