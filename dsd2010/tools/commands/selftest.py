"""Walk through each output and input of a flashed board over USB, with patterns for a logic analyser."""

import argparse
import contextlib

from dsd2010.tools.flash import requirements
from dsd2010.tools.flash.build import build_board
from dsd2010.tools.flash.finder import find_port
from dsd2010.tools.flash.pico import borrow
from dsd2010.tools.selftest.dialogue import Dialogue, Quit, typed_lines
from dsd2010.tools.selftest.guide import WALKS, choose, guide
from dsd2010.tools.selftest.link import open_link


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("board", choices=WALKS, metavar="BOARD", help=", ".join(WALKS))
    parser.add_argument("--port", help="the Pico's serial port; found by itself if only one is plugged in")
    parser.add_argument(
        "--only", action="append", default=[], metavar="STEP", help="run just this step; may be repeated"
    )


def run(arguments: argparse.Namespace) -> None:
    walk = WALKS[arguments.board]
    steps = choose(walk, arguments.only)
    port = arguments.port or find_port()
    build = build_board(arguments.board)
    user = Dialogue(typed_lines())
    user.say(f"{walk.warning}\nEnter stops the firmware and begins. Then Enter goes on, and q ends.")
    try:
        user.watch(lambda: None)
    except Quit:
        return
    with borrow(port) as pico, contextlib.suppress(Quit):
        requirements.check(pico.identify())
        guide(walk, steps, open_link(pico, arguments.board, walk.driver, build), user)
    user.say("\nThe outputs are off, and the firmware restarts with its settings.")
