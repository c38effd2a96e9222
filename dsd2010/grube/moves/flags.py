"""The pit's switches and flags, and the polarity relay (2.4). Cells SF1 and SF3 keep them for power-up."""

from dsd2010.core import registers
from dsd2010.core.button import Button
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.pit_cells import AP, OFFSET, PG2, SF1, SF3, USE_RELAIS
from dsd2010.core.ports import Input, Output
from dsd2010.core.registers import F_FLASH, F_LIGHT_ON, F_RELAIS, F_TURN_DIR
from dsd2010.core.store import Store
from dsd2010.grube.link.bridge_status import BridgeStatus

_DIP_FLAGS = (registers.F_24POS, registers.F_DCC, registers.F_NORM)
_KEPT_01 = F_LIGHT_ON | F_TURN_DIR | F_RELAIS


class Flags:
    def __init__(
        self, dip_switches: "tuple[Input, Input, Input]", relay: Output, bridge: BridgeStatus, store: Store
    ) -> None:
        self._dip_switches = [Button(switch) for switch in dip_switches]
        self._relay = relay
        self._bridge = bridge
        self._store = store
        cells = store.cells
        self._follow_bit = USE_RELAIS  # of PG2; 0 while `take_relay` holds
        self.dips = 0
        self.switched = 0 if cells[SF1] == UNUSED else cells[SF1] & _KEPT_01  # light, direction and relay
        self.flags_03 = 0 if cells[SF3] == UNUSED else cells[SF3] & F_FLASH
        self.read_dips()
        self.follow_count()
        relay.value(self.switched & F_RELAIS)

    def direction(self) -> int:
        return registers.direction_of(self.switched)

    def set_01(self, flags: int, mask: int) -> None:
        """The relay takes orders only while it does not follow the position."""
        follows = self._store.cells[PG2] & self._follow_bit
        self._change(flags, mask & _KEPT_01 & ~(F_RELAIS if follows else 0))

    def take_relay(self, is_on: bool) -> None:
        """Set it, and keep it from following the position until `release_relay`."""
        self._follow_bit = 0
        self._change(F_RELAIS if is_on else 0, F_RELAIS)

    def release_relay(self) -> None:
        self._follow_bit = USE_RELAIS

    def set_03(self, flags: int, mask: int) -> None:
        before = self.flags_03
        self.flags_03 = before & ~mask | flags & mask
        if (before ^ self.flags_03) & F_FLASH:
            self._store.write(SF3, self.flags_03 & F_FLASH)

    def read_dips(self, now: int = -1) -> bool:
        """True if one has changed. A switch counts once it is steady."""
        dips = 0
        for index in range(3):
            switch = self._dip_switches[index]
            switch.has_changed(now)
            if switch.is_down:
                dips |= _DIP_FLAGS[index]
        has_changed = dips != self.dips
        self.dips = dips
        return has_changed

    def are_dips_steady(self) -> bool:
        first, second, third = self._dip_switches
        return first.is_steady and second.is_steady and third.is_steady

    def follow_count(self) -> None:
        count = registers.position_count(self.dips, self._store.cells[AP])
        if count != self._bridge.position_count:
            self._bridge.position_count = count
            self._bridge.is_position_fresh = False  # it was checked against the old count

    def follow_position(self) -> None:
        bridge = self._bridge
        cells = self._store.cells
        if cells[PG2] & self._follow_bit and bridge.position and bridge.position_count:
            shifted = registers.stepped(bridge.position, cells[OFFSET], bridge.position_count)
            self._change(F_RELAIS if shifted > bridge.position_count >> 1 else 0, F_RELAIS)

    def _change(self, flags: int, mask: int) -> None:
        switched = self.switched & ~mask | flags & mask
        if switched != self.switched:
            self.switched = switched
            self._relay.value(switched & F_RELAIS)
            self._store.write(SF1, switched)
