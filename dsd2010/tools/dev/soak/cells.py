"""A board's cells, as a campaign writes them and as flash holds them."""

from collections.abc import Mapping

from dsd2010.core import bridge_cells, pc_commands, pit_cells
from dsd2010.core.cell_table import CELL_COUNT
from dsd2010.core.counters import Counters
from dsd2010.core.ports import Files
from dsd2010.core.store import Store
from dsd2010.tools.dev.soak.table import BRIDGE, PIT, TABLES
from dsd2010.tools.dev.soak.verdict import expect

# Any value in these leaves a move as it is.
HARMLESS = {PIT: range(0xC0, 0xF0), BRIDGE: range(0x80, 0xF0)}

_KEPT_BY_BOARD = {
    PIT: (pit_cells.SF1, pit_cells.SF3),
    BRIDGE: (bridge_cells.PP, bridge_cells.ST, *bridge_cells.OVERRIDES),
}
_WRITE = {PIT: pc_commands.WRITE_PIT_CELL, BRIDGE: pc_commands.WRITE_BRIDGE_CELL}
_READ = {PIT: pc_commands.READ_PIT_CELL, BRIDGE: pc_commands.READ_BRIDGE_CELL}


def write_commands(board: str, values: Mapping[int, int]) -> bytes:
    return b"".join(pc_commands.encode(_WRITE[board], *cell) for cell in values.items())


def read_command(board: str, address: int) -> bytes:
    return pc_commands.encode(_READ[board], address)


def settings_in(flash: Files, board: str) -> dict[int, int]:
    """What the next start would find, less the cells that the board sets itself."""
    table = TABLES[board]
    store = Store(flash, table, Counters())
    expect(not store.is_doubtful, f"{board} cannot read its settings")
    own = {*_KEPT_BY_BOARD[board], *(reading.address for reading in table.readings)}
    return {at: store.cells[at] for at in range(CELL_COUNT) if at not in own and not table.is_version(at)}


def differences(found: Mapping[int, int], *allowed: Mapping[int, int]) -> list[str]:
    return [
        f"cell {address:02X} holds {value}, not {allowed[-1][address]}"
        for address, value in found.items()
        if all(value != cells[address] for cells in allowed)
    ]
