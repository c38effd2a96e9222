"""The emulated bench with an analyser on its pins, a command station on its rail and a PC on RS232."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from dsd2010.buehne import pins as bridge_pins
from dsd2010.core import bridge_cells, pit_cells
from dsd2010.grube import pins as pit_pins
from dsd2010.tools.bench.probes import InputRecorder, PinRecorder
from dsd2010.tools.bench.quick import QUICK_CELLS, quick_turntable, settings_files
from dsd2010.tools.bench.s88_station import S88Station
from dsd2010.tools.bench.table import EmulatedTable
from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.build import build_board
from dsd2010.tools.sim.rig import BYTE_US
from dsd2010.tools.trace.signals import Signal, Trace, serial_signal

_PIT_INPUTS = ("TRACK", "WIRE", "S88_CLOCK", "S88_PS", "S88_RESET", "S88_DATA_IN")
_PIT_OUTPUTS = (
    *("S88_DATA_OUT", "FEEDBACK_CLOCK", "FEEDBACK_DATA", "FEEDBACK_STROBE"),
    *("POLARITY_RELAY", "LED_RED", "LED_YELLOW", "LED_GREEN"),
)
_BRIDGE_OUTPUTS = (
    *("MOTOR", "DIRECTION_RELAY", "SUSI_CLOCK", "SUSI_DATA", "SENSOR_LED"),
    *("HOUSE_LIGHT", "FLASH_LIGHT", "SIGNAL_WHITE", "SIGNAL_RED"),
)
_PULLED_UP = ("TRACK", "WIRE", "SUSI_DATA")

_RAIL_AHEAD_US = 5000  # outlasts an S88 read, during which nothing is queued
_S88_EVERY_US = 100_000
_PATIENCE_S = 5


class Recording:
    """`on_progress` is told the emulated seconds. With no `bridge` cells the pit is alone."""

    def __init__(
        self,
        image: Path,
        on_progress: Callable[[float], None],
        pit: Mapping[int, int],
        bridge: Mapping[int, int] | None,
        dips: Collection[int],
    ) -> None:
        pit_files = build_board("grube") | settings_files(pit_cells.TABLE, pit)
        bridge_files = None
        if bridge is not None:
            bridge_files = build_board("buehne") | settings_files(
                bridge_cells.TABLE, {**QUICK_CELLS, **bridge}
            )
        self._table = table = EmulatedTable(image, pit_files, bridge_files, quick_turntable(), dips=dips)
        self.status = table.status
        self.rail_filler: Sequence[int] = ()  # what the station sends between commands
        self._on_progress = on_progress
        self._s88 = S88Station(table)
        self._s88_due_us = 0
        self._sent: list[tuple[float, int]] = []
        self._heard: list[tuple[float, int]] = []
        table.on_serial_byte = lambda byte: self._heard.append((table.pit.now_us - BYTE_US, byte))

        self._probes: dict[str, InputRecorder | PinRecorder] = {}
        for name in _PIT_INPUTS:
            self._probes[name] = InputRecorder(table.pit, getattr(pit_pins, name), int(name in _PULLED_UP))
        for name in _PIT_OUTPUTS:
            self._probes[name] = PinRecorder(table.pit, getattr(pit_pins, name))
        if table.bridge:
            for name in _BRIDGE_OUTPUTS:
                self._probes[name] = PinRecorder(table.bridge, getattr(bridge_pins, name))

    def send_rail(self, levels_us: Sequence[int]) -> None:
        self._table.send_rail(levels_us)

    def send_serial(self, data: bytes) -> None:
        table = self._table
        start_us = table.now_us + table.serial_backlog_us
        self._sent += [(start_us + index * BYTE_US, byte) for index, byte in enumerate(data)]
        table.send_serial(data)

    def wait(self, seconds: float) -> None:
        end_us = self._table.now_us + seconds * 1e6
        while self._table.now_us < end_us:
            self._step()

    def wait_for(self, what: str, has_happened: Callable[[], object]) -> None:
        """A trace is to show a healthy system, so anything else ends the recording."""
        end_us = self._table.now_us + _PATIENCE_S * 1e6
        while not has_happened():
            errors = self.status.errors()
            if errors or self._table.now_us >= end_us:
                cause = "; ".join(errors) or f"nothing in {_PATIENCE_S} emulated seconds"
                raise UserError(
                    f"While waiting for {what}: {cause}. Check the firmware with `make chip-test`."
                )
            self._step()

    def trace(self) -> Trace:
        signals = {
            name: Signal.of(probe.changes, int(name in _PULLED_UP)) for name, probe in self._probes.items()
        }
        # The emulated UART moves no pin, so these two are drawn from its bytes and their times.
        serial = {"RS232_TX": serial_signal(self._heard), "RS232_RX": serial_signal(self._sent)}
        return Trace(signals | serial, self._table.now_us)

    def _step(self) -> None:
        table = self._table
        if self.rail_filler and table.rail_backlog_us < _RAIL_AHEAD_US:
            table.send_rail(self.rail_filler)
        if self.status.is_heard and table.now_us >= self._s88_due_us:
            self._s88_due_us = table.now_us + _S88_EVERY_US
            self._s88.read(is_reset_late=False)
        else:
            table.run(0.001)
        self._on_progress(table.now_us / 1e6)
