"""Starts and ends the adapters for neighbouring systems. One that is off is not even imported."""

from dsd2010.core import pit_cells
from dsd2010.core.compat import TYPE_CHECKING
from dsd2010.core.ports import SpareLines
from dsd2010.core.schedule import UNTIL_WOKEN
from dsd2010.grube.moves.site import Adapter, Site

if TYPE_CHECKING:
    from collections.abc import Callable


def _dtc(site: Site, lines: SpareLines) -> Adapter:
    from dsd2010.grube.neighbours.dtc_port import DtcPort

    return DtcPort(site, lines)


def _relays(site: Site, lines: SpareLines) -> Adapter:
    from dsd2010.grube.neighbours.track_relays import TrackRelays

    return TrackRelays(site, lines)


def _sfr(site: Site, lines: SpareLines) -> Adapter:
    from dsd2010.grube.neighbours.sfr_interlock import SfrInterlock

    return SfrInterlock(site, lines)


# How to make each, the highest value that switches it on, and its cells, that switch first
_KINDS = (
    (_dtc, pit_cells.ON, (pit_cells.DTC,)),
    (
        _relays,
        pit_cells.RELAYS_FOLLOW,
        (pit_cells.RELAYS, pit_cells.RELAY_MODULE, pit_cells.SIGNAL_MODULE, pit_cells.BY_TRACK),
    ),
    (_sfr, 16, (pit_cells.SFR, pit_cells.SFR_BAUD)),
)
DTC, RELAYS, SFR = range(3)  # their places in that table


class Neighbours:
    """An adapter reads its cells as it is made. When one of them changes, it is closed and made anew."""

    def __init__(self, site: Site, lines: "SpareLines | None") -> None:
        self._site = site
        self._lines = lines
        self._running: dict[int, tuple[Adapter, bytes]] = {}
        self.adapters: list[Adapter] = []
        self.has_rs232 = False

    def task(self, kind: int) -> "Callable[[int], int | None]":
        """What the schedule calls for that kind of adapter. It sleeps while the adapter is off."""
        running = self._running
        return lambda now: running[kind][0].poll(now) if kind in running else UNTIL_WOKEN

    def follow_settings(self) -> bool:
        """Call while the bridge stands; it allocates. False if it must be called again."""
        is_done = all([self._follow(kind, self._lines) for kind in range(len(_KINDS))] if self._lines else ())
        self.adapters = [adapter for adapter, _ in self._running.values()]
        self.has_rs232 = DTC in self._running
        return is_done

    def _follow(self, kind: int, lines: SpareLines) -> bool:
        make, highest, addresses = _KINDS[kind]
        values = bytes([self._site.cells[address] for address in addresses])
        if kind in self._running:
            adapter, made_with = self._running[kind]
            if made_with == values:
                return True
            self._running[kind] = (adapter, b"")  # once begun, closing goes on even if the cells change back
            if not adapter.close():
                return False
            del self._running[kind]
        if 1 <= values[0] <= highest:
            self._running[kind] = (make(self._site, lines), values)
        return True
