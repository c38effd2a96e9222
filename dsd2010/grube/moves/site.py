"""The pit's main parts, as the adapters and its other helpers get them."""

from dsd2010.core.button import Button
from dsd2010.core.compat import Protocol, const
from dsd2010.core.counters import Counters
from dsd2010.core.store import Store
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.link.cell_access import CellAccess
from dsd2010.grube.moves.control import Control

# For `Control.hold`
HELD_BY_SFR = const(1)
HELD_BY_RELAYS = const(2)
HELD_BY_DTC = const(4)
HELD_BY_COUNT = const(8)

NO_RELAY = const(0)


class Site:
    def __init__(
        self,
        control: Control,
        bridge: BridgeStatus,
        cell_access: CellAccess,
        store: Store,
        counters: Counters,
        learn_button: "Button | None" = None,
    ) -> None:
        self.control = control
        self.bridge = bridge
        self.cell_access = cell_access
        self.store = store
        self.cells = store.cells
        self.counters = counters
        self.learn_button = learn_button  # the pit keeps `is_down` up to date
        self.track_relay = NO_RELAY  # 1 to 48: the one that is to be on

    def save_cell(self, address: int, value: int) -> None:
        """At once, which stalls the pit. Other changes stay unsaved to the board, which follows them then."""
        store = self.store
        has_other_changes = store.is_unsaved
        store.write(address, value)
        store.is_unsaved = not store.save() or has_other_changes


class Adapter(Protocol):
    def poll(self, now: int) -> "int | None":
        """Its task in the pit's schedule."""

    def close(self) -> bool:
        """Its setting has changed. False while it needs more polls to leave its neighbour in order."""
