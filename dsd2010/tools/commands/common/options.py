"""The options of the commands that talk to a pit."""

import argparse
from typing import Any

from dsd2010.tools.client.connection import PORT_VARIABLE
from dsd2010.tools.client.route import DIRECTIONS

PORT_HELP = (
    f"the pit's serial port, or the one that `dsd sim` prints; else {PORT_VARIABLE}, or found by itself"
)


def add_port_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", help=PORT_HELP)


def add_common_arguments(parser: argparse.ArgumentParser, *, is_inner: bool = False) -> None:
    """An inner parser must not undo what the outer one has read."""
    unset: dict[str, Any] = {"default": argparse.SUPPRESS} if is_inner else {}
    parser.add_argument("--port", help=PORT_HELP, **unset)
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts", **unset)
    parser.set_defaults(serves_scripts=True)


def add_move_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    parser.add_argument("--no-wait", action="store_true", help="end as soon as the move has begun")


def add_direction_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "direction", nargs="?", choices=DIRECTIONS, default="right", help="right, the default, is clockwise"
    )
