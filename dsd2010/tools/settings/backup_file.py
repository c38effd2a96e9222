"""A backup as text. docs/backup.md gives the format."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

import tomlkit

from dsd2010.core.cell_table import CELL_COUNT
from dsd2010.tools.errors import UserError
from dsd2010.tools.settings.access import Image
from dsd2010.tools.settings.catalogue import CATALOGUE, find, is_backed_up
from dsd2010.tools.settings.kinds import TABLES, Cells, Number, Setting, Value, integer
from dsd2010.tools.settings.names import Names, doubts_about, names_in, names_section
from dsd2010.tools.settings.toml_file import TomlFile, read_file
from dsd2010.tools.settings.wording import KEPT

FORMAT = 1

_HEAD = """\
# The settings of a DSD2010 turntable. `dsd config restore FILE` writes them to the boards.
# Edit what you like. A setting that you delete stays as it is on its board.
# The position, bridge.PP, is restored only with --position.
"""
_CELLS_HEAD = """\
# What the settings above do not express: cells without a name, spare bits, and values out of range.
# A line gives an address and the cells from there on. Where they disagree, the settings above win.
"""
_ROW = 16


@dataclass
class Backup:
    values: dict[str, Value] = field(default_factory=dict)  # by full name
    cells: Image = field(default_factory=lambda: {board: {} for board in TABLES})
    names: Names | None = None  # None leaves the host's names alone
    notes: list[str] = field(default_factory=list, compare=False)  # for the user

    def applied_to(self, board: str, present: Cells) -> dict[int, int]:
        """The board's cells with this backup written over them."""
        cells = {**present, **self.cells[board]}
        for name, value in self.values.items():
            setting = CATALOGUE[name]
            if setting.board != board:
                continue
            # Several bit patterns can mean the same; the file's own is kept.
            if not (self.cells[board].keys() >= set(setting.addresses) and setting.decode(cells) == value):
                cells |= setting.encode(value, cells)
        return cells


def backup_of(image: Image, names: Names) -> Backup:
    backup = Backup(names=names or None)
    for setting in backed_up_settings():
        value = setting.decode(image[setting.board])
        if setting.understood(value) is not None:
            backup.values[setting.name] = value
    for board in TABLES:
        # A cell is in the named settings only if they make it right whatever it held before.
        outcomes = [backup.applied_to(board, dict.fromkeys(range(CELL_COUNT), fill)) for fill in (0x00, 0xFF)]
        loose = {at for at, value in image[board].items() if any(each[at] != value for each in outcomes)}
        for setting in backed_up_settings():
            if setting.board == board and loose.intersection(setting.addresses):
                loose.update(setting.addresses)
        backup.cells[board] = {at: image[board][at] for at in sorted(loose) if is_backed_up(board, at)}
    return backup


def backed_up_settings() -> list[Setting]:
    return [
        setting
        for setting in CATALOGUE.values()
        if not setting.is_alias and all(is_backed_up(setting.board, at) for at in setting.addresses)
    ]


def backup_text(backup: Backup) -> str:
    parts = [_HEAD + "".join(f"# {note}\n" for note in backup.notes) + f"format = {FORMAT}\n"]
    if backup.names is not None:
        parts.append(names_section(backup.names))
    for board in TABLES:
        settings = [each for each in CATALOGUE.values() if each.board == board and each.name in backup.values]
        parts.append(f"[{board}]\n")
        for group, members in groupby(settings, lambda setting: setting.group):
            parts.append(f"# {group}\n" + "".join(_line(each, backup.values[each.name]) for each in members))
    for board in TABLES:
        parts.append(f"{_CELLS_HEAD}[cells.{board}]\n" + "".join(_rows(backup.cells[board])))
    return "\n".join(parts)


def load_backup(path: Path) -> Backup:
    return parse_backup(read_file(path), str(path))


def parse_backup(data: bytes | str, source: str = "The backup") -> Backup:
    """Checks all of it; the UserError has a line for each problem."""
    file = TomlFile(data.encode(errors="replace") if isinstance(data, str) else data, source)
    file.check_format(FORMAT, "a backup")
    file.check_keys(("format", "names", *TABLES, "cells"))
    backup = Backup(names=names_in(file) if "names" in file.content else None)
    for board in TABLES:
        for key, given in file.table(board).items():
            with file.at(board, key):
                _add_value(backup, find(f"{board}.{key}"), given)
    for board in file.table("cells"):
        if board not in TABLES:
            with file.at("cells", board):
                raise UserError(f"Cells belong in [cells.pit] or [cells.bridge], not in {board!r}.")
            continue
        for key, given in file.table("cells", board).items():
            with file.at("cells", board, key):
                _add_cells(backup.cells[board], board, key, given)
    file.raise_problems()
    backup.notes += doubts_about(file, backup.names or {})
    return backup


def _add_value(backup: Backup, setting: Setting, given: object) -> None:
    value = setting.parse(given)
    if setting.name in backup.values:
        raise UserError(f"{setting.name} is there twice.")
    if all(is_backed_up(setting.board, address) for address in setting.addresses):
        backup.values[setting.name] = value
    elif setting.group != KEPT:  # earlier backups have SFR_LIMIT
        backup.notes.append(f"{setting.name} is never restored.")


def _add_cells(cells: dict[int, int], board: str, key: str, given: object) -> None:
    start = integer(key)
    row = given if isinstance(given, list) else [given]
    if start is None or not 0 <= start <= CELL_COUNT - len(row):
        raise UserError(f"Cells have the addresses 0x00 to 0xFF; those from {key!r} do not fit.")
    for address, item in enumerate(row, start):
        value = integer(item)
        if value is None or not 0 <= value <= 0xFF:
            raise UserError(f"Cell 0x{address:02X} takes a whole number from 0 to 255, not {item!r}.")
        if address in cells:
            raise UserError(f"Cell 0x{address:02X} is there twice.")
        if is_backed_up(board, address):
            cells[address] = value


def _line(setting: Setting, value: Value) -> str:
    def literal(each: Value) -> str:
        return tomlkit.item(setting.text(each) if isinstance(each, list) else each).as_string()

    remark = setting.title
    if isinstance(setting, Number) and isinstance(value, int):
        remark += f": {setting.in_units(value)}" if setting.unit else ""
        remark += f"; {setting.low} to {setting.high}"
    elif setting.kind == "choice":
        remark += f"; {setting.allowed}"
    assignment = f"{setting.key} = {literal(value)}"
    return f"{assignment:<28} # {remark}; default {literal(setting.default)}\n"


def _rows(cells: Mapping[int, int]) -> Iterator[str]:
    for _, run in groupby(enumerate(sorted(cells)), lambda pair: (pair[1] - pair[0], pair[1] // _ROW)):
        addresses = [address for _, address in run]
        yield f"0x{addresses[0]:02X} = [{', '.join(f'0x{cells[address]:02X}' for address in addresses)}]\n"
