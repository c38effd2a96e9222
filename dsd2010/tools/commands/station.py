"""Let a spare Pico with MicroPython send DCC or Motorola commands, as a command station would."""

import argparse
import sys
import time
from collections.abc import Iterator

from dsd2010.grube import pins
from dsd2010.tools.errors import UserError
from dsd2010.tools.flash import requirements
from dsd2010.tools.flash.build import BOARDS, SOURCE
from dsd2010.tools.flash.finder import find_port
from dsd2010.tools.flash.install import boards_on
from dsd2010.tools.flash.pico import borrow
from dsd2010.tools.station.orders import EXAMPLES, Order, parse
from dsd2010.tools.station.words import DCC_IDLE_WORD

_DRIVER = SOURCE / "drivers" / "selftest" / "station.py"
_HEADER_PINS = (*range(23), 26, 27, 28)
_MOST_COPIES = 20
_LONGEST_GAP_S = 3600


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "orders", nargs="*", metavar="KEY", help=f"such as {EXAMPLES}; with none, they are read line by line"
    )
    parser.add_argument("--port", help="the spare Pico's serial port; found by itself if it is the only one")
    parser.add_argument("--motorola", action="store_true", help="send Motorola, not DCC")
    parser.add_argument("--pin", type=int, default=pins.TRACK, help="the GPIO to send on (%(default)s)")
    parser.add_argument("--copies", type=int, default=3, metavar="N", help="of each packet (%(default)s)")
    parser.add_argument(
        "--gap", type=float, default=0.5, metavar="SECONDS", help="at least, between keys (%(default)s)"
    )
    parser.add_argument(
        "--spare", action="store_true", help=f"use it even if it holds the firmware of {' or '.join(BOARDS)}"
    )


def run(arguments: argparse.Namespace) -> None:
    _check_options(arguments)
    given = parse(" ".join(arguments.orders), arguments.motorola, arguments.copies)
    with borrow(arguments.port or find_port()) as pico:
        requirements.check(pico.identify())
        if not arguments.spare and (boards := boards_on(pico)):
            raise UserError(
                f"The Pico on {pico.port} holds the firmware of {boards[0]}. Name the spare one with --port, "
                "or add --spare if this one is wired to nothing but the track input."
            )
        pico.run(_DRIVER.read_text(encoding="utf-8"))
        pico.run(f"station = Station({arguments.pin}, {None if arguments.motorola else DCC_IDLE_WORD})")
        print(f"Sending on GP{arguments.pin}. Wire it to the pit's GP{pins.TRACK}, and ground to ground.")
        due = time.monotonic()
        for order in given or _typed_orders(arguments):
            time.sleep(max(0, due - time.monotonic()))
            pico.run(f"station.send({order.words})")
            due = time.monotonic() + arguments.gap
            print(f"  sent {order.text}", flush=True)


def _check_options(arguments: argparse.Namespace) -> None:
    if arguments.pin not in _HEADER_PINS:
        raise UserError("--pin takes 0 to 22 or 26 to 28.")
    if not 1 <= arguments.copies <= _MOST_COPIES:
        raise UserError(f"--copies takes 1 to {_MOST_COPIES}.")
    if not 0 <= arguments.gap <= _LONGEST_GAP_S:
        raise UserError(f"--gap takes 0 to {_LONGEST_GAP_S} seconds.")


def _typed_orders(arguments: argparse.Namespace) -> Iterator[Order]:
    print(f"Type commands such as {EXAMPLES}. q ends.", flush=True)
    for line in sys.stdin.buffer:
        text = line.decode("utf-8-sig", "replace").partition("#")[0].strip()
        if text.lower() in ("q", "quit"):
            return
        try:
            yield from parse(text, arguments.motorola, arguments.copies)
        except UserError as error:
            print(f"  not sent: {error}", flush=True)
