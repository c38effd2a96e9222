"""Show where the bridge is, what it does, whether it is aligned, and any error with its remedy."""

import argparse

from dsd2010.tools.client import State, TableError, connect
from dsd2010.tools.client.state import ALIGNING_REMEDY, CANNOT_TELL, FLASHING_REMEDY, in_words, needs_aligning
from dsd2010.tools.commands.common.operating import named, names_if_readable, report, whereabouts
from dsd2010.tools.commands.common.options import add_common_arguments
from dsd2010.tools.settings.readings import notable_readings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    names = names_if_readable()
    with connect(arguments.port) as client:
        readings = notable_readings(client)
        state = client.snapshot()
    rows = [("Bridge", whereabouts(state, names)), *_details(state)]
    if not state["can_tell_alignment"]:
        rows.append(("Warning", f"{CANNOT_TELL}. {FLASHING_REMEDY}"))
    for each in readings:
        rows.append(
            ("Warning", each["text"]) if each["is_trouble"] else ("Note", f"{each['name']}, {each['text']}")
        )
    errors = [in_words(fault) for fault in state["errors"]]
    if needs_aligning(state):
        errors.append(f"not aligned. {ALIGNING_REMEDY}")
    rows += [("Error", text) for text in errors] or [("Errors", "none")]
    words = "\n".join(f"{label:<11}{text}" for label, text in rows)
    report(arguments, named(state, names) | {"readings": readings}, words)
    return TableError.exit_code if errors else 0


def _details(state: State) -> list[tuple[str, str]]:
    def numbers(flags: list[bool]) -> str:
        return ", ".join(str(number) for number, is_set in enumerate(flags, 1) if is_set) or "none"

    def volts(value: float | None) -> str:
        return "replaced by a debug value" if value is None else f"{value:.2f} V"

    return [
        ("Positions", str(state["position_count"] or "none: DIP 1 is on, and AP is out of range")),
        ("Light", "on" if state["light"] else "off"),
        ("Relay", "on" if state["relay"] else "off"),
        ("Contacts", f"{numbers(state['contacts'])} closed"),
        ("DIP", f"{numbers(state['dips'])} on"),
        ("Sensor", volts(state["sensor_volts"])),
        ("Current", volts(state["current_volts"])),
    ]
