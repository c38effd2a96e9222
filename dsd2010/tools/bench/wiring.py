"""What is soldered to the emulated chips' pins."""

import functools
from collections.abc import Callable

from dsd2010.buehne import pins
from dsd2010.tools.bench.chip import Chip
from dsd2010.tools.sim.model.turntable import Turntable, adc_share
from dsd2010.tools.sim.uart_line import UartLine

_FIRST_ADC_PIN = 26
_ADC_MAX = 4095
_UART_CLOCK_HZ = 48_000_000  # MicroPython takes it from the USB clock, which the emulator does not notice


class WireTap:
    """One chip's open-drain pin on the single wire.

    The chips take turns to run, so an edge reaches the other one `delay_us` late: one turn.
    The lengths of the levels stay exact.
    """

    def __init__(self, chip: Chip, pin: int, delay_us: int) -> None:
        self._chip = chip
        self._pin = pin
        self._delay_us = delay_us
        self._is_pulling = False
        self._is_pulled = False
        self.peer: WireTap | None = None
        self.is_cut = False
        self.edges: list[tuple[float, bool]] | None = None  # set a list to record this chip's pulling
        chip.set_pin(pin, True)
        chip.watch_pin(pin, self._on_change)

    def pull_at(self, time_us: float, is_pulled: bool) -> None:
        self._chip.at(time_us, functools.partial(self._set_pulled, is_pulled))

    def _set_pulled(self, is_pulled: bool) -> None:
        self._is_pulled = is_pulled
        self._chip.set_pin(self._pin, not (self._is_pulling or is_pulled))

    def _on_change(self) -> None:
        chip = self._chip
        if chip.is_pin_high(self._pin):
            raise RuntimeError("a chip drives the open-drain wire high")
        if chip.is_pin_low(self._pin) == self._is_pulling:
            return
        self._is_pulling = not self._is_pulling
        self._set_pulled(self._is_pulled)
        if self.edges is not None:
            self.edges.append((chip.now_us, self._is_pulling))
        if self.peer:
            self.peer.pull_at(chip.now_us + self._delay_us, self._is_pulling and not self.is_cut)


class UartTap:
    """A chip's UART on a line. The emulated one takes no time, so the time on the line is added here."""

    def __init__(self, chip: Chip, number: int, line: UartLine, on_byte: Callable[[int], None]) -> None:
        self._chip = chip
        self._uart = chip.mcu.uart[number]
        self._line = line
        self._on_byte = on_byte
        self._sent_by = 0.0
        self._uart.on_byte = self._transmit

    def feed(self, byte: int) -> None:
        if self._uart.enabled:
            self._follow_baud()
            self._uart.feed_byte(byte)

    def _follow_baud(self) -> None:
        self._line.baud = round(_UART_CLOCK_HZ / 16 / self._uart.baud_divider)

    def _transmit(self, byte: int) -> None:
        self._follow_baud()
        self._sent_by = max(self._sent_by, self._chip.now_us) + self._line.byte_us
        self._chip.at(self._sent_by, functools.partial(self._on_byte, byte))


class DutyMeter:
    """The share of time for which a pin is high."""

    def __init__(self, chip: Chip, pin: int) -> None:
        self._chip = chip
        self._pin = pin
        self._is_high = False
        self._counted_to = 0.0
        self._high_us = 0.0
        self._read_at = 0.0
        chip.watch_pin(pin, self._count)

    def read(self) -> float:
        """The share since the last reading."""
        self._count()
        share = self._high_us / max(self._counted_to - self._read_at, 1.0)
        self._high_us = 0.0
        self._read_at = self._counted_to
        return share

    def _count(self) -> None:
        now = self._chip.now_us
        if self._is_high:
            self._high_us += now - self._counted_to
        self._counted_to = now
        self._is_high = self._chip.is_pin_high(self._pin)


class Mechanics:
    """The physical model on the bridge chip's pins."""

    def __init__(self, chip: Chip, turntable: Turntable, step_us: float) -> None:
        self._chip = chip
        self._turntable = turntable
        self._step_us = step_us
        self._motor = DutyMeter(chip, pins.MOTOR)
        chip.watch_pin(
            pins.DIRECTION_RELAY, lambda: turntable.switch_relay(chip.is_pin_high(pins.DIRECTION_RELAY))
        )
        for contact in (pins.CONTACT_1, pins.CONTACT_2, pins.CONTACT_3):
            chip.set_pin(contact, True)  # the emulator's pull-ups do not reach the edge detectors
        chip.at(step_us, self._step)

    def _step(self) -> None:
        chip, table = self._chip, self._turntable
        table.duty = self._motor.read()
        table.is_sensor_lit = chip.is_pin_high(pins.SENSOR_LED)
        table.advance(self._step_us / 1e6)
        chip.set_pin(pins.HALL, not table.is_over_magnet)
        for pin, volts in ((pins.SENSOR, table.sensor_volts()), (pins.CURRENT, table.sense_volts())):
            chip.mcu.adc.channel_values[pin - _FIRST_ADC_PIN] = round(adc_share(volts) * _ADC_MAX)
        chip.at(chip.now_us + self._step_us, self._step)
