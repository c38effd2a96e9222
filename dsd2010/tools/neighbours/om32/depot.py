"""The tracks around a rig's turntable: their relays and signals, on OM32 boards that hear the pit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from dsd2010.core import om32, pit_cells
from dsd2010.core.counters import Counters
from dsd2010.core.store import Store
from dsd2010.grube.neighbours.track_plan import MOST_TRACKS, SIGNAL_OUTPUTS, TrackPlan
from dsd2010.tools.neighbours.om32.virtual import VirtualOm32
from dsd2010.tools.sim.rig import Rig
from dsd2010.tools.sim.table import VirtualTable

Aspect = Literal["red", "green", "dark", "both"]

_ASPECTS: tuple[Aspect, ...] = ("dark", "red", "green", "both")
_ON_ABOVE = 0.5
_CELLS_KEPT_US = 200_000


class Module(Protocol):
    @property
    def levels(self) -> Sequence[float]: ...


@dataclass(frozen=True)
class Track:
    number: int
    position: int | None  # None if no position has this number, as can be when DTC sets the relays
    has_power: bool
    signal: Aspect | None  # None if it has no signal


class Depot:
    """A virtual board is plugged in for each module as soon as the pit addresses it.

    The pit's cells are read from a virtual table's flash. Any other rig needs `cells`, and may
    bring `modules` of its own, by address.
    """

    def __init__(
        self, rig: Rig, cells: bytearray | None = None, modules: Mapping[int, Module] | None = None
    ) -> None:
        self._rig = rig
        self._flash = rig.files if cells is None and isinstance(rig, VirtualTable) else None
        self._cells = pit_cells.TABLE.defaults if cells is None else cells
        self._cells_until_us = 0
        self._awake: set[VirtualOm32] = set()
        self._addressed: VirtualOm32 | None = None
        self.boards: dict[int, VirtualOm32] = {}
        self._modules: dict[int, Module] = dict(modules or {})
        rig.om32.listeners.append(self._hear)
        rig.devices.append(self._run_millisecond)

    @property
    def is_in_use(self) -> bool:
        return self._pit_cells()[pit_cells.RELAYS] in (pit_cells.RELAYS_BY_DTC, pit_cells.RELAYS_FOLLOW)

    def relays_on(self) -> list[int]:
        return [track.number for track in self.tracks() if track.has_power]

    def tracks(self) -> list[Track]:
        """Those of the positions in use, and any other whose relay is on. None while cell RELAYS is off."""
        if not self.is_in_use:
            return []
        plan = TrackPlan(self._pit_cells())
        positions = {plan.track_of(at): at for at in range(1, self._rig.turntable.positions + 1)}
        relays = self._lit(plan.relay_module, plan.relay_count)
        lamps = self._lit(plan.signal_module, plan.signal_count * SIGNAL_OUTPUTS)
        signals = [_ASPECTS[red + 2 * green] for red, green in zip(lamps[::2], lamps[1::2], strict=True)]
        tracks = (
            Track(
                index + 1,
                positions.get(index + 1),
                index < len(relays) and relays[index],
                signals[index] if index < len(signals) else None,
            )
            for index in range(MOST_TRACKS)
        )
        return [track for track in tracks if track.position or track.has_power]

    def _lit(self, first_module: int, count: int) -> list[bool]:
        levels: list[float] = []
        while len(levels) < count:
            module = self._modules.get(first_module + len(levels) // om32.OUTPUTS)
            levels += module.levels if module else [0.0] * om32.OUTPUTS
        return [level > _ON_ABOVE for level in levels[:count]]

    def _pit_cells(self) -> bytearray:
        if self._flash is not None and self._rig.now_us >= self._cells_until_us:
            self._cells = Store(self._flash, pit_cells.TABLE, Counters()).cells
            self._cells_until_us = self._rig.now_us + _CELLS_KEPT_US
        return self._cells

    def _hear(self, byte: int) -> None:
        """The other boards would only skip the message, so they sleep on."""
        if not byte & om32.DATA:
            address = (byte >> 2) % om32.MODULES
            if address not in self._modules:
                self._modules[address] = self.boards[address] = VirtualOm32(address)
            self._addressed = self.boards.get(address)
        if self._addressed:
            self._addressed.receive(bytes((byte,)))
            self._awake.add(self._addressed)

    def _run_millisecond(self) -> None:
        if self._awake:
            now_ms = self._rig.now_us // 1000
            for board in self._awake:
                board.poll(now_ms)
            self._awake = {board for board in self._awake if board.backlog or not board.logic.is_idle()}
