"""The tracks' names. The boards have no room for them, so they live on the host."""

import difflib
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import platformdirs
import tomlkit

from dsd2010.core.registers import MAX_POSITIONS
from dsd2010.tools.client.cell_text import whole_number
from dsd2010.tools.errors import UserError
from dsd2010.tools.settings.kinds import integer
from dsd2010.tools.settings.toml_file import TomlFile, read_file, write_file

FORMAT = 1
LONGEST_NAME = 60

Names = dict[int, str]  # by position


def names_path() -> Path:
    return platformdirs.user_config_path("dsd2010", appauthor=False) / "tracks.toml"


def load_names(path: Path | None = None, notes: list[str] | None = None) -> Names:
    """Adds to `notes` what the user should be told."""
    path = path or names_path()
    if not path.exists():
        return {}
    file = TomlFile(read_file(path), str(path))
    file.check_format(FORMAT, "a file of track names")
    file.check_keys(("format", "names"))
    names = names_in(file)
    file.raise_problems()
    if notes is not None:
        notes += doubts_about(file, names)
    return names


def save_names(names: Mapping[Any, Any], path: Path | None = None) -> Names:
    """Replaces all names; an empty one is none. Returns them as they are stored."""
    path = path or names_path()
    checked = check_names(names)
    load_names(path)  # a file that we cannot read is not ours to overwrite
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(f"Cannot make {path.parent}: {error.strerror}.") from error
    write_file(path, f"# The names of the turntable's tracks\nformat = {FORMAT}\n\n{names_section(checked)}")
    return checked


def check_names(names: Mapping[Any, Any]) -> Names:
    checked: Names = {}
    for position, name in names.items():
        _add(checked, position, name)
    return dict(sorted(checked.items()))


def position_of(track: str, names: Names | None = None) -> int:
    """`track` is a position's number or a name."""
    if (number := whole_number(track)) is not None:
        return number
    names = load_names() if names is None else names
    positions = {_folded(name): position for position, name in names.items()}
    if _folded(track) in positions:
        return positions[_folded(track)]
    close = [repr(names[positions[name]]) for name in difflib.get_close_matches(_folded(track), positions)]
    hint = f"Did you mean {' or '.join(close)}?" if close else "Give a position, or see `dsd config names`."
    raise UserError(f"No track is named {track!r}. {hint}")


def names_in(file: TomlFile) -> Names:
    names: Names = {}
    for position, name in file.table("names").items():
        with file.at("names", position):
            _add(names, position, name)
    return dict(sorted(names.items()))


def doubts_about(file: TomlFile, names: Names) -> list[str]:
    odd = ", ".join(name for name in names.values() if not name.isascii())
    if file.is_encoding_guessed and odd:
        return [f"{file.source} is not UTF-8 and was read as Windows-1252. Check: {odd}"]
    return []


def names_section(names: Names) -> str:
    lines = (f"{position} = {tomlkit.string(name).as_string()}\n" for position, name in names.items())
    return '[names]  # position = "name"\n' + "".join(lines)


def _add(names: Names, key: object, given: object) -> None:
    position = integer(key)
    if position is None or not 1 <= position <= MAX_POSITIONS:
        raise UserError(f"A name belongs to a position from 1 to {MAX_POSITIONS}, not to {key!r}.")
    if not isinstance(given, str) or whole_number(given) is not None:
        raise UserError(f"The name of position {position} must be text, and no number: not {given!r}.")
    name = unicodedata.normalize("NFC", " ".join(given.split()))
    if len(name) > LONGEST_NAME or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise UserError(
            f"The name of position {position} must have at most {LONGEST_NAME} characters, "
            "and no control characters."
        )
    if position in names:
        raise UserError(f"Position {position} has two names.")
    for other, taken in names.items():
        if _folded(taken) == _folded(name):
            raise UserError(f"Positions {other} and {position} are both named {name!r}.")
    if name:
        names[position] = name


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()
