"""Move the bridge by one position."""

import argparse

from dsd2010.tools.commands.common.operating import run_move
from dsd2010.tools.commands.common.options import add_direction_argument, add_move_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_direction_argument(parser)
    add_move_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    run_move(arguments, lambda client: client.step(arguments.direction, wait=False))
