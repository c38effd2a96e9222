"""Put a board's firmware on a Pico that has MicroPython, keeping its settings."""

import argparse
import contextlib
import sys

from rich.console import Console

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash import requirements
from dsd2010.tools.flash.build import BOARDS, build_board
from dsd2010.tools.flash.finder import find_port
from dsd2010.tools.flash.install import install
from dsd2010.tools.flash.pico import Pico, connect


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Optional for argparse, whose own complaint would not help a user of `make flash`.
    parser.add_argument("board", nargs="?", metavar="BOARD", help=", ".join(BOARDS))
    parser.add_argument("--port", help="the Pico's serial port; found by itself if only one is plugged in")


def run(arguments: argparse.Namespace) -> None:
    if not arguments.board:
        raise UserError(
            f"No board given. Choose one of {', '.join(BOARDS)}: "
            "`make flash BOARD=grube` or `dsd flash grube`."
        )
    files = build_board(arguments.board)
    console = Console(file=sys.stdout, markup=False, emoji=False, highlight=False, soft_wrap=True)
    with connect(arguments.port or find_port()) as pico:
        console.print(f"Flashing {arguments.board} to {pico.port}: {_accept(pico)}")
        outcome = install(pico, files, console)
        pico.restart()
    console.print(
        f"All {len(files)} files verified: {outcome.written} written, {len(files) - outcome.written} "
        f"unchanged; {outcome.removed} stale removed. The settings are kept and the board restarts."
    )


def _accept(pico: Pico) -> str:
    """Describe the board. One that is refused goes back to its own program."""
    identity = pico.identify()
    try:
        requirements.check(identity)
    except UserError:
        with contextlib.suppress(UserError):
            pico.restart()
        raise
    return f"{identity.machine}, MicroPython {requirements.dotted(identity.version)}"
