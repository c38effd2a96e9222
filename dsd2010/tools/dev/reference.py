"""Keeps the manual's reference tables in step with the source. `make docs` runs it."""

import importlib
import inspect
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import ModuleType

from dsd2010.buehne import pins as bridge_pins
from dsd2010.core import bridge_cells, counters, pit_cells
from dsd2010.core.cell_table import CellTable
from dsd2010.grube import pins as pit_pins
from dsd2010.tools.flash.build import BOARDS
from dsd2010.tools.sim.model.motor_types import MOTORS

_BLOCK = re.compile(r"(<!-- table: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
_COMMENTED_NUMBER = re.compile(r"^(\w+) = (\w+) +# (.+)$", re.MULTILINE)


def refreshed(page: str) -> str:
    tables = _tables()
    return _BLOCK.sub(lambda found: found[1] + tables[found[2]] + found[3], page)


def _tables() -> dict[str, str]:
    return {
        "pit cells": _cells(pit_cells.TABLE),
        "bridge cells": _cells(bridge_cells.TABLE),
        "readings": _readings(),
        "pit pins": _pins(pit_pins),
        "bridge pins": _pins(bridge_pins),
        **{f"{board} pins": _pins(importlib.import_module(f"dsd2010.{board}.pins")) for board in BOARDS},
        "counters": _table(
            ("DBG", "Counter", "Counts"), ((f"0x{n:02X}", *rest) for n, *rest in counters.TABLE)
        ),
        "bridge debug values": _table(
            ("DBG", "Shows"),
            ((value, meaning) for _, value, meaning in _commented(bridge_cells, "DEBUG_", "R_AD_")),
        ),
        "motors": _motors(),
    }


def _cells(table: CellTable) -> str:
    rows = (
        (f"0x{each.address:02X}", each.name, each.default, f"{each.low}–{each.high}", each.meaning)
        for each in sorted(table.settings, key=lambda each: each.address)
    )
    return _table(("Cell", "Name", "Default", "Range", "Meaning"), rows)


def _readings() -> str:
    rows = (
        (board, f"0x{each.address:02X}", each.name, each.meaning)
        for board, table in (("pit", pit_cells.TABLE), ("bridge", bridge_cells.TABLE))
        for each in sorted(table.readings, key=lambda each: each.address)
    )
    return _table(("Board", "Cell", "Name", "Meaning"), rows)


def _pins(module: ModuleType) -> str:
    return _table(
        ("Pin", "Name", "Use"), ((f"GP{number}", name, use) for name, number, use in _commented(module, ""))
    )


def _motors() -> str:
    rows = (
        (
            f"`{key}`",
            motor.name,
            f"{motor.ohms:g}",
            f"{motor.henries * 1000:g}",
            f"{motor.friction_amps * 1000:g}",
            f"{motor.volts_per_rad_s * 1000:.1f}",
            f"{motor.rotor_kg_m2 * 1e7:.2f}",
            f"{motor.gear_ratio:.0f}",
        )
        for key, motor in MOTORS.items()
    )
    return _table(
        ("`--motor`", "Motor", "Ω", "mH", "Friction, mA", "mV·s/rad", "Rotor, g·cm²", "Gears"), rows
    )


def _commented(module: ModuleType, *prefixes: str) -> list[tuple[str, str, str]]:
    return [
        found
        for found in _COMMENTED_NUMBER.findall(inspect.getsource(module))
        if found[0].startswith(prefixes)
    ]


def _table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


if __name__ == "__main__":
    for path in Path(sys.argv[1]).glob("*.md"):
        path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
