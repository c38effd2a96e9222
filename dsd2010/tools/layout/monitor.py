"""What the views watch: the depot, and the pit's USB port, which never speaks DTC."""

from dsd2010.core import pc_commands
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.pit_cells import SFR_STATE
from dsd2010.tools.client.status import Status
from dsd2010.tools.neighbours.om32.depot import Depot
from dsd2010.tools.sim.table import VirtualTable

_ASK_EVERY_US = 200_000


class Monitor:
    """It asks for SFR_STATE only while the interlock runs."""

    def __init__(self, table: VirtualTable, depot: Depot) -> None:
        self._table = table
        self._has_interlock = False
        self._ask_at_us = 0
        self.depot = depot
        self.turntable = table.turntable
        self.status = Status()
        self.sfr_state = UNUSED
        self._listen()
        table.devices.append(self._listen)
        table.sfr.listeners.append(self._hear_interlock)

    def send_serial(self, data: bytes) -> None:
        self._table.usb.received += data

    def run(self, seconds: float) -> None:
        self._table.run(seconds)

    def _listen(self) -> None:
        table = self._table
        while table.usb_out:
            self.status.feed(table.usb_out.popleft())
        if self.status.pit_cells:
            self.sfr_state = self.status.pit_cells.pop(SFR_STATE, self.sfr_state)
            self._has_interlock = self.sfr_state != UNUSED
        if self._has_interlock and table.now_us >= self._ask_at_us:
            self._ask()

    def _ask(self) -> None:
        self._ask_at_us = self._table.now_us + _ASK_EVERY_US
        self.send_serial(pc_commands.encode(pc_commands.READ_PIT_CELL, SFR_STATE))

    def _hear_interlock(self, _byte: int) -> None:
        self._has_interlock = True
