"""Takes the user through a board's steps."""

import contextlib
import importlib.util
from collections.abc import Sequence

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.build import BOARDS
from dsd2010.tools.selftest import bridge, pit
from dsd2010.tools.selftest.dialogue import Dialogue
from dsd2010.tools.selftest.link import Link
from dsd2010.tools.selftest.steps import Step, Walk

# A further board's walk is the module of its name.
WALKS: dict[str, Walk] = {"buehne": bridge.WALK, "grube": pit.WALK} | {
    board: importlib.import_module(f"{__package__}.{board}").WALK
    for board in BOARDS
    if importlib.util.find_spec(f"{__package__}.{board}")
}


def choose(walk: Walk, names: Sequence[str]) -> list[Step]:
    """In the walk's own order; all of them if there are no names."""
    known = [step.name for step in walk.steps]
    if unknown := [name for name in names if name not in known]:
        raise UserError(f"This board has no step {unknown[0]!r}. Choose from: {', '.join(known)}.")
    return [step for step in walk.steps if not names or step.name in names]


def guide(walk: Walk, steps: Sequence[Step], link: Link, user: Dialogue) -> None:
    try:
        walk.begin(link)
        for number, step in enumerate(steps, 1):
            where = ", ".join(f"GP{pin}" for pin in step.pins)
            user.say(f"\n{number}/{len(steps)} {step.name} ({where})\n  {step.text}")
            step.run(link, user)
    except BaseException:
        with contextlib.suppress(UserError):
            link.break_off()
            walk.end(link)
        raise
    walk.end(link)
