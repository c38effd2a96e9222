"""The live view in a terminal. All text goes in as `Text`, so none is taken for markup."""

import os
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from dsd2010.tools.layout.monitor import Monitor
from dsd2010.tools.layout.views.drawing import SMALLEST_ROWS, draw_turntable
from dsd2010.tools.layout.views.plain_view import HeadlessView
from dsd2010.tools.layout.views.readings import take_readings
from dsd2010.tools.sim.model.turntable import FULL_SCALE_VOLTS
from dsd2010.tools.sim.table import VirtualTable

_FRAME_S = 0.1
_WARNINGS_SHOWN = 2
_WARNING_ROWS = 4
_FACTS_COLUMNS = 38
_LARGEST_ROWS = 31
_SIGNAL_STYLES = {"white": "bold", "red": "bold red", "dark": "dim"}


class LiveView(HeadlessView):
    def __init__(self, table: VirtualTable, monitor: Monitor | None = None) -> None:
        super().__init__(table, monitor)
        self._status = monitor.status if monitor else table.status
        self._console = Console()
        self._live = Live(
            console=self._console,
            screen=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._port_names: dict[str, str] = {}
        self._latest_warnings: deque[str] = deque(maxlen=_WARNINGS_SHOWN)
        self._next_frame_at = 0.0

    def open(self, port_names: dict[str, str]) -> None:
        super().open(port_names)
        self._port_names = port_names
        with self._terminal_may_be_gone():
            self._live.start()

    def warn(self, message: str) -> None:
        self._latest_warnings.append(message)
        if not os.isatty(2):
            super().warn(message)

    def update(self) -> None:
        if time.monotonic() >= self._next_frame_at:
            with self._terminal_may_be_gone():
                self._live.update(self._frame(), refresh=True)
            if not self._console.file.isatty():  # closed without a SIGHUP
                self.is_cut_off = True
            self._next_frame_at = time.monotonic() + _FRAME_S

    def close(self) -> None:
        with self._terminal_may_be_gone():
            self._live.stop()

    @contextmanager
    def _terminal_may_be_gone(self) -> Iterator[None]:
        try:
            yield
        except OSError:
            self.is_cut_off = True
            # What is still buffered would fail again at exit.
            with open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._console.file.fileno())

    def _frame(self) -> RenderableType:
        width, height = self._console.size
        rows = min(height - _WARNING_ROWS, (width - _FACTS_COLUMNS) // 2, _LARGEST_ROWS)
        columns = Table.grid(padding=(0, 2))
        if rows >= SMALLEST_ROWS:
            table = self._table
            is_ascii = self._console.options.ascii_only
            columns.add_column(no_wrap=True)
            columns.add_row(
                draw_turntable(table.turntable, self._status.target, rows, is_ascii), self._facts()
            )
        else:
            columns.add_row(self._facts())
        return Group(columns, *(Text(warning, "yellow") for warning in self._latest_warnings))

    def _facts(self) -> Table:
        table, turntable = self._table, self._table.turntable
        readings = take_readings(table, self._monitor)
        power = f", {turntable.duty:.0%}, {turntable.peak_amps * 1000:.0f} mA" if turntable.duty else ""
        sensor = f"{self._status.sensor / 0xFF * FULL_SCALE_VOLTS:.2f} V"
        neighbours = {
            "Track relay": readings.relays,
            "Green signal": readings.green_signals,
            "SFR": readings.interlock,
        }
        position = f"{readings.position} of {turntable.positions}"
        facts = {
            "Position": Text(f"{position}, not aligned", "bold red")
            if readings.is_astray
            else Text(position, "bold"),
            "Target": Text(readings.target, "green"),
            "Angle": Text(f"{round(turntable.angle, 1) % 360:.1f} degrees"),
            "State": Text(readings.state),
            "Signal": Text(readings.signal, _SIGNAL_STYLES[readings.signal]),
            "House light": Text(readings.house_light, "yellow" if table.house_light.is_high else ""),
            "Motor": Text(readings.motor + power),
            "Sensor": Text(sensor if turntable.is_sensor_lit else "LED off"),
            **{label: Text(text) for label, text in neighbours.items() if text},
            "Errors": Text("\n".join(readings.errors), "bold red") if readings.errors else Text("none"),
            "": Text(),
            **{label: Text(_printable(name)) for label, name in self._port_names.items()},
        }
        grid = Table.grid(padding=(0, 2))
        grid.add_column(style="dim", no_wrap=True)
        grid.add_column(overflow="fold")
        for label, value in facts.items():
            grid.add_row(Text(label), value)
        grid.add_row()
        grid.add_row(Text("H"), Text("the house end"))
        grid.add_row(Text("Ctrl-C"), Text("quits"))
        return grid


def _printable(name: str) -> str:
    return name if name.isprintable() else ascii(name)
