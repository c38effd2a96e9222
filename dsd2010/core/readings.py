"""Cells that show a state in place of what is stored, while there is one to show."""

from dsd2010.core.restarts import POWER_ON
from dsd2010.core.store import IN_ORDER, Store


class Readings:
    def __init__(self, store: Store, store_cell: int, restart_cell: int, restart_cause: int) -> None:
        self._store = store
        self._store_cell = store_cell
        self.values = {} if restart_cause == POWER_ON else {restart_cell: restart_cause}

    def read(self, address: int) -> int:
        """Of any cell."""
        if address == self._store_cell and self._store.state() != IN_ORDER:
            return self._store.state()
        return self.values.get(address, self._store.cells[address])
