"""Takes a backup from the boards, compares one with them, and restores it."""

import datetime
from pathlib import Path
from typing import NamedTuple, TypedDict

from dsd2010.core import bridge_cells
from dsd2010.core.cell_table import CELL_COUNT
from dsd2010.tools.client import Client
from dsd2010.tools.client.cells import Progress
from dsd2010.tools.errors import UserError
from dsd2010.tools.settings import wording
from dsd2010.tools.settings.access import Image, addresses_of, check_new_position, read_image, write_image
from dsd2010.tools.settings.backup_file import Backup, backed_up_settings, backup_of
from dsd2010.tools.settings.catalogue import CATALOGUE
from dsd2010.tools.settings.kinds import TABLES, Value
from dsd2010.tools.settings.names import Names, load_names, save_names


class Difference(TypedDict):
    name: str  # a setting's; or such as "pit.0x34" for a cell, and "names.5" for a track's name
    old: Value | None
    new: Value | None
    is_state: bool  # it changes in normal use: the position, and the lights at power-up


class Restored(NamedTuple):
    changes: list[Difference]
    notes: list[str]  # for the user


def take_backup(
    client: Client, *, names_file: Path | None = None, progress: Progress | None = None
) -> Backup:
    names = load_names(names_file)
    image = read_image(client, {board: list(range(CELL_COUNT)) for board in TABLES}, progress)
    backup = backup_of(image, names)
    versions = (
        f"{board} {image[board][table.version_address]}.{image[board][table.version_address + 1]}"
        for board, table in TABLES.items()
    )
    backup.notes.append(f"Taken on {datetime.date.today()}. Firmware: {', '.join(versions)}.")
    return backup


def compare(
    client: Client, backup: Backup, *, names_file: Path | None = None, progress: Progress | None = None
) -> list[Difference]:
    """`old` is what the boards hold, and `new` what the backup does."""
    names = _name_differences(backup, names_file)
    present = _read_what_it_covers(client, backup, progress)
    return _differences(present, _applied(backup, present)) + names


def restore(
    client: Client,
    backup: Backup,
    *,
    with_position: bool = False,
    names_file: Path | None = None,
    progress: Progress | None = None,
) -> Restored:
    """Writes the cells that differ, and reads each back. The bridge must stand."""
    names = _name_differences(backup, names_file)
    client.refresh()
    client.check_at_rest()
    present = _read_what_it_covers(client, backup, progress)
    wanted = _applied(backup, present)
    position = wanted["bridge"].get(bridge_cells.PP)
    if with_position:
        if position is None:
            raise UserError("This backup holds no position (PP in [bridge]).")
        check_new_position(client, wanted)
    elif position is not None:
        wanted["bridge"][bridge_cells.PP] = present["bridge"][bridge_cells.PP]
    changes = {
        board: {at: value for at, value in cells.items() if value != present[board][at]}
        for board, cells in wanted.items()
    }
    if with_position and position is not None:
        changes["bridge"][bridge_cells.PP] = position  # even the same one ends "position unknown"
    client.refresh()
    client.check_at_rest()
    try:
        notes = write_image(client, changes)
    except UserError as error:
        raise type(error)(f"{error}\nThe backup may be restored in part. Restore it again.") from error
    if names and backup.names is not None:
        save_names(backup.names, names_file)
    return Restored(_differences(present, wanted) + names, notes)


def _read_what_it_covers(client: Client, backup: Backup, progress: Progress | None) -> Image:
    named = addresses_of(CATALOGUE[name] for name in backup.values)
    return read_image(
        client, {board: sorted({*named[board], *backup.cells[board]}) for board in TABLES}, progress
    )


def _applied(backup: Backup, present: Image) -> Image:
    return {board: backup.applied_to(board, present[board]) for board in TABLES}


def _differences(old: Image, new: Image) -> list[Difference]:
    found = []
    explained = {board: dict(cells) for board, cells in old.items()}
    for setting in backed_up_settings():
        board = setting.board
        if not old[board].keys() >= set(setting.addresses):
            continue
        before, after = setting.decode(old[board]), setting.decode(new[board])
        if before != after:
            found.append(
                Difference(name=setting.name, old=before, new=after, is_state=setting.group == wording.KEPT)
            )
            explained[board] |= setting.encode(after, explained[board])
    for board in TABLES:
        for at, value in sorted(new[board].items()):
            if value not in (old[board][at], explained[board][at]):
                found.append(
                    Difference(name=f"{board}.0x{at:02X}", old=old[board][at], new=value, is_state=False)
                )
    return found


def _name_differences(backup: Backup, names_file: Path | None) -> list[Difference]:
    if backup.names is None:
        return []
    old: Names = load_names(names_file)
    return [
        Difference(name=f"names.{at}", old=old.get(at), new=backup.names.get(at), is_state=False)
        for at in sorted({*old, *backup.names})
        if old.get(at) != backup.names.get(at)
    ]
