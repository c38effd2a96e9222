"""The views that print plain lines."""

import sys

from dsd2010.tools.layout.monitor import Monitor
from dsd2010.tools.layout.views.readings import Readings, take_readings
from dsd2010.tools.sim.table import VirtualTable
from dsd2010.tools.terminal.line_printer import LinePrinter


class HeadlessView:
    """The ports' names and warnings, which every view gives."""

    def __init__(self, table: VirtualTable, monitor: Monitor | None = None) -> None:
        self._table = table
        self._monitor = monitor
        self._output = LinePrinter(sys.stdout)
        self._warnings = LinePrinter(sys.stderr)
        self.is_cut_off = False  # nobody can watch any more

    def open(self, port_names: dict[str, str]) -> None:
        self._output.print("\n".join(f"{label}: {name}" for label, name in port_names.items()))

    def warn(self, message: str) -> None:
        self._warnings.print(message)

    def update(self) -> None:
        pass

    def close(self) -> None:
        pass


class PlainView(HeadlessView):
    """A line for each change."""

    def __init__(self, table: VirtualTable, monitor: Monitor | None = None) -> None:
        super().__init__(table, monitor)
        self._shown: Readings | None = None

    def update(self) -> None:
        readings = take_readings(self._table, self._monitor)
        if readings != self._shown:
            self._shown = readings
            neighbours = {
                "relay": readings.relays,
                "green": readings.green_signals,
                "SFR:": readings.interlock,
            }
            self._output.print(
                f"{self._table.now_us / 1e6:7.1f} s  position {readings.position}, target {readings.target}, "
                f"{readings.state}, signal {readings.signal}, light {readings.house_light}, "
                f"motor {readings.motor}"
                + "".join(f", {label} {text}" for label, text in neighbours.items() if text)
                + "".join(f"; {error}" for error in readings.errors)
                + ("; not aligned" if readings.is_astray else "")
            )
            self.is_cut_off = self._output.is_cut_off
