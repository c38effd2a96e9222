"""A bench for short scenarios: an emulated second takes half a minute."""

import dataclasses
from collections.abc import Mapping

from dsd2010.core import bridge_cells as cell
from dsd2010.core.cell_table import CELL_COUNT, CellTable
from dsd2010.core.counters import Counters
from dsd2010.core.store import FOLDER, Store
from dsd2010.tools.sim.model.motor_types import FLEISCHMANN_2
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.ports import MemoryFiles

QUICK_CELLS = dict.fromkeys((cell.VD, cell.T1, cell.T2, cell.T3, cell.T4, cell.T5), 0) | {
    cell.TB: 1,
    cell.V1L: 70,
    cell.V1R: 70,
}


def quick_turntable() -> Turntable:
    """The usual motor, with a lighter rotor and gears for a slow step in about a second."""
    motor = FLEISCHMANN_2
    return Turntable(
        dataclasses.replace(motor, gear_ratio=motor.gear_ratio / 5, rotor_kg_m2=motor.rotor_kg_m2 / 3)
    )


def settings_files(table: CellTable, values: Mapping[int, int]) -> dict[str, bytes]:
    """The files in which a board would keep these cells and notes, by their path on it."""
    files = MemoryFiles()
    store = Store(files, table, Counters(), max([*values, CELL_COUNT - 1]) + 1 - CELL_COUNT)
    for address, value in values.items():
        store.write(address, value)
    store.save()
    return {f"{FOLDER}/{name}": data for name, data in files.contents.items()}
