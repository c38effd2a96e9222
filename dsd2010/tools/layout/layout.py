"""The virtual table in real time, with its neighbours, its state folder and its pseudo-terminals."""

import time
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from dsd2010.core import bridge_cells, pit_cells, registers
from dsd2010.core.counters import STORE_NEWER, Counters
from dsd2010.core.ports import Files
from dsd2010.core.store import Store
from dsd2010.tools.errors import UserError
from dsd2010.tools.layout.cables import SerialCable, SfrCable, TrackCable
from dsd2010.tools.layout.options import LayoutOptions
from dsd2010.tools.layout.state_folder import StateFolder
from dsd2010.tools.neighbours.om32.depot import Depot
from dsd2010.tools.neighbours.sfr.virtual_controller import VirtualController
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.ports import MemoryFiles
from dsd2010.tools.sim.table import VirtualTable
from dsd2010.tools.terminal.pacer import LONGEST_SLICE_MS, Pacer
from dsd2010.tools.terminal.port_link import port_link
from dsd2010.tools.terminal.pseudo_terminal import PseudoTerminal

_WARM_UP_S = 0.5  # the boards find each other, so that a client's very first command counts
_NAP_S = 0.002


class Layout:
    """A context manager. `table`, `depot` and `port_names` are there once it is entered."""

    table: VirtualTable
    depot: Depot

    def __init__(self, options: LayoutOptions, warn: Callable[[str], None] = lambda _: None) -> None:
        self._options = options
        self._stack = ExitStack()
        self._state: StateFolder | None = None
        self._cables: list[SerialCable | SfrCable | TrackCable] = []
        self._pacer = Pacer(options.speed, time.monotonic())
        self.warn = warn
        self.sfr = VirtualController()
        self.port_names: dict[str, str] = {}  # by their labels

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._build_table(stack)
            self._lay_cables(stack)
            self._stack = stack.pop_all()
        self._pacer = Pacer(self._options.speed, time.monotonic())
        return self

    def __exit__(self, *error: Any) -> None:
        self._stack.__exit__(*error)

    def run_due(self) -> float:
        """Runs one slice of the time that is owed. Returns the seconds that the caller may now sleep."""
        slice_ms = self._pacer.take_due_ms(time.monotonic())
        for cable in self._cables:
            cable.exchange()
        self.table.run(slice_ms / 1000)
        if self._state:
            self._state.follow_bridge()
        return _NAP_S if slice_ms < LONGEST_SLICE_MS else 0.0

    def _build_table(self, stack: ExitStack) -> None:
        options = self._options
        if options.state_path:
            self._state = stack.enter_context(StateFolder(options.state_path, options.turntable))
        files = self._state or MemoryFiles()
        fit_marks(options.turntable, _position_count(options.dips, files))
        _store_pit_cells(options.pit_cells, files)
        self.table = VirtualTable(options.turntable, dips=options.dips, files=files)
        stack.callback(self.table.shut_down)
        self.depot = Depot(self.table)
        self.sfr.join(self.table)
        self.table.run(_WARM_UP_S)

    def _lay_cables(self, stack: ExitStack) -> None:
        options = self._options
        serial = stack.enter_context(PseudoTerminal())
        self._cables.append(SerialCable(self.table, serial))
        self.port_names["Serial port"] = serial.name
        if options.serial_link:
            self._link(stack, "Serial link", options.serial_link, serial)
        if options.track_link:
            track = stack.enter_context(PseudoTerminal())
            self._cables.append(TrackCable(self.table, track, lambda message: self.warn(message)))
            self._link(stack, "Track link", options.track_link, track)
        if options.sfr_link:
            sfr = stack.enter_context(PseudoTerminal())
            self._cables.append(SfrCable(self.sfr, sfr))
            self._link(stack, "SFR link", options.sfr_link, sfr)

    def _link(self, stack: ExitStack, label: str, path: Path, terminal: PseudoTerminal) -> None:
        stack.enter_context(port_link(path, terminal.name))
        self.port_names[label] = str(path)


def _store_pit_cells(values: Mapping[int, int], files: Files) -> None:
    counters = Counters()
    store = Store(files, pit_cells.TABLE, counters)
    for address, value in values.items():
        store.write(address, value)
    if store.is_unsaved and counters[STORE_NEWER]:
        raise UserError("The pit's stored settings are of a newer format and cannot be changed. Update dsd.")
    store.save()  # a failure comes to light in the first slice


def _position_count(dips: Collection[int], files: Files) -> int:
    cells = Store(files, bridge_cells.TABLE, Counters()).cells
    count = registers.position_count(registers.F_24POS if 1 in dips else 0, cells[bridge_cells.AP])
    return count or registers.STANDARD_POSITIONS


def fit_marks(turntable: Turntable, count: int) -> None:
    """The bridge keeps its position's number, which is what its flash remembers."""
    if count != turntable.positions:
        turntable.angle = (turntable.position - 1) * 360 / count + turntable.degrees_from_mark
        turntable.positions = count
