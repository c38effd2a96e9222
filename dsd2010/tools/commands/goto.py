"""Turn the bridge to a position or a named track, and wait until it stands there."""

import argparse

from dsd2010.tools.client.route import DIRECTIONS, ENDS
from dsd2010.tools.commands.common.operating import run_move
from dsd2010.tools.commands.common.options import add_move_arguments
from dsd2010.tools.settings import position_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("track", nargs="+", metavar="TRACK", help="a position from 1, or a track's name")
    parser.add_argument(
        "--end", choices=ENDS, default="house", help="which end of the bridge goes there; house by default"
    )
    parser.add_argument("--direction", choices=DIRECTIONS, help="the shorter way by default")
    add_move_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    position = position_of(" ".join(arguments.track))
    run_move(
        arguments,
        lambda client: client.goto(position, end=arguments.end, direction=arguments.direction, wait=False),
    )
