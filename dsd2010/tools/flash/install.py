"""Writes a build so that the board starts either all of it or none of it.

Only main.py starts the firmware. It goes first, and comes back by one rename once all is verified.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.build import BOARDS, ROOT_PACKAGE
from dsd2010.tools.flash.pico import Listing, Pico
from dsd2010.tools.flash.plan import listing_of, make_plan

MAIN = "main.py"
WAITING_MAIN = f"{ROOT_PACKAGE}/main.new"

_UNFINISHED = "The firmware does not start until a flash has finished. The settings are kept."


@dataclass(frozen=True)
class Outcome:
    written: int
    removed: int


def boards_on(pico: Pico) -> list[str]:
    """Those whose firmware it holds: one or none, unless a flash was cut off."""
    found = pico.survey(map(pins_path, BOARDS))
    return [board for board in BOARDS if pins_path(board) in found]


def pins_path(board: str) -> str:
    return f"{ROOT_PACKAGE}/{board}/pins.mpy"


def install(pico: Pico, files: Mapping[str, bytes], console: Console) -> Outcome:
    """Touches nothing but main.py and the root package."""
    found = pico.survey([MAIN, ROOT_PACKAGE])
    if found == listing_of(files):
        return Outcome(written=0, removed=0)
    staged = {WAITING_MAIN if path == MAIN else path: data for path, data in files.items()}
    if found.get(MAIN):
        pico.remove_file(MAIN)
        del found[MAIN]
    try:
        outcome = _replace(pico, found, staged, console)
        _verify(pico, staged)
    except UserError as error:
        raise UserError(f"{error}\n{_UNFINISHED}") from error
    except KeyboardInterrupt:
        console.print(f"Interrupted. {_UNFINISHED}")
        raise
    pico.rename(WAITING_MAIN, MAIN)
    return outcome


def _replace(pico: Pico, found: Listing, files: Mapping[str, bytes], console: Console) -> Outcome:
    plan = make_plan(found, listing_of(files))
    for path in plan.stale:
        if found[path] is None:
            pico.remove_folder(path)
        else:
            pico.remove_file(path)
            console.print(f"  removed {path}")
    for path in plan.new_folders:
        pico.make_folder(path)
    columns = (TextColumn("  writing"), BarColumn(), TaskProgressColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("", total=sum(len(files[path]) for path in plan.to_write))
        for path in plan.to_write:
            pico.write(path, files[path], lambda size: progress.advance(task, size))
            console.print(f"  wrote {MAIN if path == WAITING_MAIN else path}")
    return Outcome(written=len(plan.to_write), removed=sum(found[path] is not None for path in plan.stale))


def _verify(pico: Pico, files: Mapping[str, bytes]) -> None:
    differences = pico.survey([ROOT_PACKAGE]).items() ^ listing_of(files).items()
    if differences:
        raise UserError(
            f"{min(path for path, _ in differences)} on the board differs from what was sent. Flash again; "
            "if that repeats, try another cable, then another Pico."
        )
