"""The registers as the PC ports and the feedback outputs show them."""

from dsd2010.core import pit_cells
from dsd2010.core.counters import Counters
from dsd2010.core.pit_cells import ON, PG1, ZERO_BASED
from dsd2010.core.registers import F_ASTRAY, F_CONTACTS, F_DONE, F_ERR_MOT3, F_ERR_RESET, POSITION_MASK
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.moves.control import Control


class View:
    def __init__(self, control: Control, bridge: BridgeStatus, cells: bytearray, counters: Counters) -> None:
        self._cells = cells
        self._counters = counters
        self.control = control
        self.bridge = bridge

    def flags_02(self, added: int = 0) -> int:
        """`added` are flags to show as set, whatever the bridge says now."""
        flags = self.bridge.flags | added
        if flags & F_ASTRAY and not self.bridge.errors & F_ERR_RESET:
            flags &= ~F_ASTRAY  # a PC would take it for F_CAN_HOME
        if flags & F_DONE and (self.bridge.is_done_early or self.control.has_fault()):
            flags &= ~F_DONE
        return flags ^ self._cells[PG1]

    def errors_02(self) -> int:
        return self.bridge.errors | (F_ERR_MOT3 if self.bridge.has_other_count else 0)

    def take_closings(self, reader: int) -> int:
        """The contacts that have closed since this reader last asked, even if they are open again."""
        closings = self.bridge.closings >> reader & F_CONTACTS
        self.bridge.closings ^= closings << reader
        return closings

    def position(self) -> int:
        return self._numbered(self.bridge.position)

    def target(self) -> int:
        return self._numbered(self.control.target)

    def shown_by(self, debug_cell: int) -> int:
        choice = self._cells[debug_cell]
        if choice == pit_cells.R_AD_SENSOR:
            return self.bridge.sensor
        if choice == pit_cells.R_AD_SENSE:
            return self.bridge.current
        return self._counters[choice] & 0xFF

    def _numbered(self, position: int) -> int:
        return position - 1 if self._cells[ZERO_BASED] == ON and position & POSITION_MASK else position
