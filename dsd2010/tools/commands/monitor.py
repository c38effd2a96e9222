"""Print a line whenever the table's state changes, until Ctrl-C."""

import argparse
import datetime
import math
import time

from dsd2010.tools.client import State, connect
from dsd2010.tools.client.state import ALIGNING_REMEDY, in_words, is_astray, needs_aligning
from dsd2010.tools.commands.common.operating import named, names_if_readable, report, whereabouts
from dsd2010.tools.commands.common.options import add_common_arguments
from dsd2010.tools.settings.names import Names

_LOOK_EVERY_S = 0.06  # a cycle of the reports


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    parser.add_argument("--analog", action="store_true", help="also for each change of sensor or current")
    parser.add_argument("--seconds", type=float, default=math.inf, metavar="N", help="end after this time")


def run(arguments: argparse.Namespace) -> None:
    names = names_if_readable()
    ignored = {} if arguments.analog else {"sensor_volts": None, "current_volts": None}
    shown: object = None
    was_busy = False
    with connect(arguments.port) as client:
        end = time.monotonic() + arguments.seconds
        while shown is None or time.monotonic() < end:
            state = client.snapshot()
            if was_busy and is_astray(state):  # the word of alignment can come a cycle after a move's end
                client.run(2 * _LOOK_EVERY_S)
                state = client.snapshot()
            was_busy = state["is_busy"]
            words = _line(state, names, arguments.analog)
            news = {**state, **ignored} if arguments.json else words
            if news != shown:
                shown = news
                now = datetime.datetime.now().astimezone()
                facts = {"time": now.isoformat(timespec="milliseconds")} | named(state, names)
                report(arguments, facts, f"{now.time().isoformat('milliseconds')}  {words}")
            client.run(_LOOK_EVERY_S)


def _line(state: State, names: Names, has_analog: bool) -> str:
    flags = {
        "motor on": state["is_turning"],
        "done": state["is_done"],
        "aborted": state["was_aborted"],
        "light": state["light"],
        "relay": state["relay"],
        "Hall": state["hall"],
        **{f"contact {number}": is_closed for number, is_closed in enumerate(state["contacts"], 1)},
    }
    parts = [whereabouts(state, names), *(word for word, is_set in flags.items() if is_set)]
    if has_analog:
        levels = {"sensor": state["sensor_volts"], "current": state["current_volts"]}
        parts += [f"{word} {volts:.2f} V" for word, volts in levels.items() if volts is not None]
    if needs_aligning(state):
        parts.append(ALIGNING_REMEDY)
    return "; ".join(parts + [in_words(fault) for fault in state["errors"]])
