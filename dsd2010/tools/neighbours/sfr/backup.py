"""Copies tables from and to a controller."""

from collections.abc import Callable, Iterable

from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.sfr.backup_file import Contents
from dsd2010.tools.neighbours.sfr.client import Client
from dsd2010.tools.neighbours.sfr.tables import Entry, Table


def fetch(client: Client, tables: Iterable[Table], warn: Callable[[str], None]) -> Contents:
    """Values out of range are corrected as a write would, so that the file can be restored."""
    contents: Contents = {table: {} for table in tables}
    for table, entries in contents.items():
        for number in table.numbers:
            found = client.read(table, number)
            entries[number] = table.corrected(found)
            if entries[number] != found:
                warn(f"{table.key} {number} is out of range; saved: {_changes(found, entries[number])}.")
    return contents


def restore(client: Client, contents: Contents, warn: Callable[[str], None]) -> int:
    """Writes only the entries that differ, and returns how many."""
    changed = 0
    for table, entries in contents.items():
        for number, entry in entries.items():
            try:
                if client.read(table, number) == entry:
                    continue
                taken = client.write(table, number, entry)
            except UserError as error:
                raise UserError(
                    f"{error} It ended at {table.key} {number}, with {changed} written. Restore again."
                ) from error
            changed += 1
            if taken != entry:
                warn(f"The controller corrected {table.key} {number}: {_changes(entry, taken)}.")
    return changed


def counted(contents: Contents) -> str:
    return ", ".join(f"{len(each)} {table.key}{'s' * (len(each) != 1)}" for table, each in contents.items())


def _changes(before: Entry, after: Entry) -> str:
    old, new = ({"name": entry.name, **entry.values} for entry in (before, after))
    tenths = {key: " tenths" * key.endswith("volts") for key in old}
    return ", ".join(
        f"{key} {new[key]!r}{tenths[key]} for {old[key]!r}" for key in old if new[key] != old[key]
    )
