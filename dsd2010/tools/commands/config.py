"""Show, change, back up, restore and compare the settings of both boards."""

import argparse
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

from dsd2010.tools import settings
from dsd2010.tools.client import connect
from dsd2010.tools.client.cells import Progress
from dsd2010.tools.commands.common.operating import report
from dsd2010.tools.commands.common.options import add_common_arguments
from dsd2010.tools.errors import UserError
from dsd2010.tools.settings import CATALOGUE, PRESETS, Difference, Value
from dsd2010.tools.settings.backup_file import backed_up_settings
from dsd2010.tools.settings.catalogue import find_all
from dsd2010.tools.settings.kinds import integer
from dsd2010.tools.settings.toml_file import write_file

DIFFERENT = 4  # the exit code of diff


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    def add(name: str, act: Callable[[argparse.Namespace], int | None]) -> argparse.ArgumentParser:
        action = actions.add_parser(name, help=act.__doc__, description=act.__doc__)
        add_common_arguments(action, is_inner=True)
        action.set_defaults(act=act)
        return action

    add("get", _get).add_argument("names", nargs="*", metavar="NAME", help="all by default")
    action = add("set", _set)
    action.add_argument("pairs", nargs="*", metavar="NAME=VALUE")
    action.add_argument(
        "--preset", action="append", default=[], choices=PRESETS, metavar="PRESET", help=", ".join(PRESETS)
    )
    action = add("backup", _backup)
    action.add_argument("file", type=Path, metavar="FILE", help="- prints it")
    action.add_argument("--force", action="store_true", help="replace the file if it exists")
    action = add("restore", _restore)
    action.add_argument("file", type=Path, metavar="FILE")
    action.add_argument("--position", action="store_true", help="the bridge stands where the backup says")
    add("diff", _diff).add_argument("file", nargs="?", type=Path, metavar="FILE", help="else the defaults")
    add("names", _names).add_argument(
        "pairs", nargs="*", metavar="POSITION=NAME", help="an empty name removes it"
    )


def run(arguments: argparse.Namespace) -> int | None:
    code: int | None = arguments.act(arguments)
    return code


def _get(arguments: argparse.Namespace) -> None:
    """Show settings, with unit, range and default."""
    names = [setting.name for name in arguments.names for setting in find_all(name)]
    with connect(arguments.port) as client, _progress() as progress:
        values = settings.read_settings(client, names or None, progress)
    lines = []
    for group, members in groupby(values, lambda name: CATALOGUE[name].group):
        lines += [] if names else ["", group]
        lines += [_described(name, values[name]) for name in members]
    report(arguments, values, "\n".join(lines).lstrip())


def _set(arguments: argparse.Namespace) -> None:
    """Change settings. All are checked first, and each is read back."""
    given = {name: value for preset in arguments.preset for name, value in PRESETS[preset].values.items()}
    values = given | settings.parse_settings(_pairs(arguments.pairs, "NAME=VALUE, such as T5=20"))
    if not values:
        raise UserError("Nothing to set. Give NAME=VALUE, or --preset.")
    with connect(arguments.port) as client:
        notes = settings.write_settings(client, values)
    lines = [f"{name} = {CATALOGUE[name].text(value)}" for name, value in values.items()]
    report(arguments, {"values": values, "notes": notes}, "\n".join(lines + notes))


def _backup(arguments: argparse.Namespace) -> None:
    """Save all settings, and the tracks' names, in a TOML file."""
    path: Path = arguments.file
    is_printed = str(path) == "-"
    if not is_printed and path.is_file() and not arguments.force:
        raise UserError(f"{path} exists. Choose another name, or replace it with --force.")
    with connect(arguments.port) as client, _progress() as progress:
        text = settings.backup_text(settings.take_backup(client, progress=progress))
    if is_printed and not arguments.json:
        sys.stdout.buffer.write(text.encode())  # TOML is UTF-8, whatever the terminal is
    elif is_printed:
        report(arguments, {"text": text}, "")
    else:
        write_file(path, text)
        report(arguments, {"file": str(path)}, f"The settings are saved in {path}.")


def _restore(arguments: argparse.Namespace) -> None:
    """Check a backup, write what differs, and read it back."""
    backup = settings.load_backup(arguments.file)
    with connect(arguments.port) as client, _progress() as progress:
        changes, notes = settings.restore(client, backup, with_position=arguments.position, progress=progress)
    notes = backup.notes + notes
    lines = [_change(each, "{name}: {old} -> {new}") for each in changes]
    lines.append("Restored and read back." if changes else "The boards hold these settings already.")
    if not arguments.position:
        lines.append("The bridge's position was left alone.")
    report(arguments, {"changes": changes, "notes": notes}, "\n".join(lines + notes))


def _diff(arguments: argparse.Namespace) -> int:
    """Compare the boards with a backup, or with the defaults."""
    defaults = settings.Backup({setting.name: setting.default for setting in backed_up_settings()})
    backup = settings.load_backup(arguments.file) if arguments.file else defaults
    with connect(arguments.port) as client, _progress() as progress:
        differences = settings.compare(client, backup, progress=progress)
    form = "{name}: {old} now, {new} " + ("in the file" if arguments.file else "by default")
    lines = [_change(each, form + (" (changes in use)" if each["is_state"] else "")) for each in differences]
    is_same = all(each["is_state"] for each in differences)
    lines += ["No setting differs."] if is_same else []
    facts = {"is_same": is_same, "differences": differences, "notes": backup.notes}
    report(arguments, facts, "\n".join(lines + backup.notes))
    return 0 if is_same else DIFFERENT


def _names(arguments: argparse.Namespace) -> None:
    """Show or change the tracks' names. They are kept on this computer."""
    notes: list[str] = []
    names = settings.load_names(notes=notes)
    for note in notes:
        print(note, file=sys.stderr)
    if pairs := _pairs(arguments.pairs, "POSITION=NAME, such as 5=Shed"):
        names = settings.save_names({**names, **{integer(key) or key: name for key, name in pairs.items()}})
    lines = [f"{position:>2}  {name}" for position, name in names.items()]
    report(arguments, names, "\n".join(lines) or "No track has a name.")


def _pairs(words: list[str], form: str) -> Mapping[str, str]:
    if len(words) == 2 and "=" not in "".join(words):
        return {words[0]: words[1]}
    if odd := [word for word in words if "=" not in word]:
        raise UserError(f"{odd[0]!r} is not {form}. Put quotes around a value with spaces.")
    return dict(word.split("=", 1) for word in words)


def _described(name: str, value: Value) -> str:
    setting = CATALOGUE[name]
    limits = "read only" if setting.is_read_only else f"default {setting.text(setting.default)}"
    if setting.kind in ("number", "choice") and not setting.is_read_only:
        limits = f"{setting.allowed.removeprefix('a whole number from ')}; {limits}"
    return f"{f'{name} = {setting.text(value)}':<35} {setting.title}; {limits}"


def _change(difference: Difference, form: str) -> str:
    setting = CATALOGUE.get(difference["name"])
    old, new = (
        "none" if value is None else setting.text(value) if setting else repr(value)
        for value in (difference["old"], difference["new"])
    )
    return form.format(name=difference["name"], old=old, new=new)


@contextmanager
def _progress() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    try:
        yield lambda done, total: print(f"\rReading cell {done} of {total}", end="", file=sys.stderr)
    finally:
        print(f"\r{'':<30}\r", end="", file=sys.stderr)
