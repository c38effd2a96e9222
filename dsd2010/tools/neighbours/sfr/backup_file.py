"""The controller's tables as text. docs/sfr.md gives the format."""

import difflib
import math
import unicodedata
from collections.abc import Callable, Collection
from pathlib import Path

import tomlkit

from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.sfr.tables import TABLES, Entry, Field, Table, encode_name
from dsd2010.tools.neighbours.sfr.words import MODES
from dsd2010.tools.settings.kinds import integer
from dsd2010.tools.settings.toml_file import TomlFile, read_file

FORMAT = 1

Contents = dict[Table, dict[int, Entry]]

_HEAD = f"""\
# The tables of an SFR Multibus controller. `dsd sfr restore FILE` writes them to it.
# A section that you delete stays as it is in the controller.
# A name has up to 8 characters of Windows-1252. The modes are {", ".join(MODES)}.
format = {FORMAT}
"""


def as_text(contents: Contents) -> str:
    lines = [_HEAD]
    for table, entries in contents.items():
        for number, entry in entries.items():
            # The reader takes a bare no-break space for a pasted space.
            name = tomlkit.string(entry.name).as_string().replace("\xa0", "\\u00A0")
            lines += [f"[{table.key}.{number}]", f"name = {name}"]
            lines += [f"{field.key} = {_literal(field, entry.values[field.key])}" for field in table.fields]
            lines.append("")
    return "\n".join(lines)


def load(path: Path, warn: Callable[[str], None]) -> Contents:
    """Checks all of it; the UserError has a line for each problem."""
    file = TomlFile(read_file(path), str(path))
    file.check_format(FORMAT, "a backup of an SFR controller")
    file.check_keys(("format", *(table.key for table in TABLES)))
    contents = {table: entries for table in TABLES if (entries := _entries(file, table))}
    file.raise_problems()
    if not contents:
        raise UserError(f"{path} has no section such as [vehicle.1], so there is nothing to restore.")
    names = [entry.name for entries in contents.values() for entry in entries.values()]
    if file.is_encoding_guessed and (odd := [name for name in names if not name.isascii()]):
        warn(f"{path} is not UTF-8 and was read as Windows-1252. Check: {', '.join(odd)}")
    return contents


def _entries(file: TomlFile, table: Table) -> dict[int, Entry]:
    entries: dict[int, Entry] = {}
    for key, given in file.table(table.key).items():
        with file.at(table.key, key):
            number = integer(key)
            if number is None or number not in table.numbers or not isinstance(given, dict):
                first, last = table.numbers[0], table.numbers[-1]
                raise UserError(
                    f"Sections run from [{table.key}.{first}] to [{table.key}.{last}]; {key!r} is none."
                )
            if number in entries:
                raise UserError(f"[{table.key}.{number}] is there twice.")
            entries[number] = _entry(file, table, key)
    return dict(sorted(entries.items()))


def _entry(file: TomlFile, table: Table, section: str) -> Entry:
    """What it returns is whole only if `file` has no problems."""
    known = ["name", *(field.key for field in table.fields)]
    given: dict[str, tuple[str, object]] = {}
    for key, value in file.table(table.key, section).items():
        with file.at(table.key, section, key):
            if key.lower() in given:
                raise UserError(f"{key} is there twice.")
            if key.lower() not in known:
                raise UserError(f"{key!r} does not belong to a {table.key}. {_hint(key, known)}")
            given[key.lower()] = (key, value)
    name = ""
    if "name" in given:
        with file.at(table.key, section, given["name"][0]):
            name = _name(given["name"][1])
    values: dict[str, int] = {}
    for field in table.fields:
        if field.key in given:
            with file.at(table.key, section, given[field.key][0]):
                values[field.key] = _value(field, given[field.key][1], values)
    if missing := [key for key in known if key not in given]:
        with file.at(table.key, section):
            raise UserError(f"[{table.key}.{section}] lacks {', '.join(missing)}.")
    return Entry(name, values)


def _name(given: object) -> str:
    if not isinstance(given, str):
        raise UserError(f"A name needs quotes, and {given!r} has none.")
    name = unicodedata.normalize("NFC", given).rstrip(" ")
    try:
        encode_name(name)
    except ValueError as error:
        raise UserError(f"The name {name!r} {error}.") from error
    return name


def _value(field: Field, given: object, earlier: dict[str, int]) -> int:
    if field.key == "mode":
        if str(given).strip().lower() not in MODES:
            raise UserError(f"mode cannot be {given!r}. {_hint(str(given), MODES)}")
        return MODES.index(str(given).strip().lower())
    value = _tenths(given) if field.is_volts else integer(given)
    allowed = field.allowed_beside(earlier)
    if value is None or value not in allowed:
        kind = "volts in steps of 0.1" if field.is_volts else "a whole number"
        bound = field.at_most or field.at_least
        raise UserError(
            f"{field.key} takes {kind} from {_literal(field, allowed[0])} to {_literal(field, allowed[-1])}"
            + (f" (bounded by {bound})" if bound else "")
            + f", not {given!r}."
        )
    return value


def _tenths(given: object) -> int | None:
    try:
        tenths = float(str(given).replace(",", ".")) * 10
    except ValueError:
        return None
    return round(tenths) if math.isfinite(tenths) and math.isclose(tenths, round(tenths)) else None


def _literal(field: Field, value: int) -> str:
    return tomlkit.item(
        MODES[value] if field.key == "mode" else value / 10 if field.is_volts else value
    ).as_string()


def _hint(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word.lower(), known, 1)
    return f"Did you mean {close[0]}?" if close else f"Known are {', '.join(known)}."
