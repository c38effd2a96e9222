"""What the commands that operate the table share: running a move, and the state in words."""

import argparse
import json
from collections.abc import Callable

from dsd2010.tools.client import Client, State, connect
from dsd2010.tools.client.state import ALIGNING_REMEDY, in_words, is_astray, needs_aligning
from dsd2010.tools.errors import UserError
from dsd2010.tools.settings.names import Names, load_names
from dsd2010.tools.terminal.stop_signals import on_stop_signals


def report(arguments: argparse.Namespace, facts: object, words: str) -> None:
    if arguments.json or words:
        print(json.dumps(facts) if arguments.json else words, flush=True)


def run_move(arguments: argparse.Namespace, start: Callable[[Client], object]) -> None:
    """Ctrl-C stops the bridge at the next position."""
    names = names_if_readable()
    with on_stop_signals(), connect(arguments.port) as client:
        client.check_at_rest()
        try:
            start(client)
            if not arguments.no_wait:
                client.wait()
        except KeyboardInterrupt:
            client.stop(wait=False)
            raise
        report_place(arguments, client.snapshot(), names)


def report_place(arguments: argparse.Namespace, state: State, names: Names) -> None:
    words = f"The bridge {whereabouts(state, names)}."
    if needs_aligning(state):
        words += f" {ALIGNING_REMEDY}"
    elif is_astray(state):
        words += "".join(f" The table reports {in_words(fault)}" for fault in state["errors"])
    report(arguments, named(state, names), words)


def named(state: State, names: Names) -> dict[str, object]:
    return {**state, "name": names.get(state["position"] or 0)}


def names_if_readable() -> Names:
    """A spoilt file of names must not keep anybody from the table; `dsd config names` shows its fault."""
    try:
        return load_names()
    except UserError:
        return {}


def whereabouts(state: State, names: Names) -> str:
    def place(position: int | None) -> str:
        return f"position {position}" + (f" ({names[position]})" if position in names else "")

    if not state["is_position_known"]:
        return "is moving, at an unknown position" if state["is_busy"] else "is at an unknown position"
    here = place(state["position"])
    if state["is_aligned"]:
        return f"stands at {here}"
    if is_astray(state):
        return f"is near {here}, not aligned"
    if not state["is_busy"]:
        return f"is at rest, and counts itself at {here}"
    if state["target"] is None or (state["target"] == state["position"] and state["is_turning"]):
        return f"is at {here}, turning {state['direction']}"
    if state["target"] == state["position"]:
        return f"is at {here}, and still busy"
    return f"is at {here}, on its way {state['direction']} to {place(state['target'])}"
