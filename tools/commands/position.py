"""Tell the bridge which position is nearest to its house end. It does not move."""

import argparse

from dsd2010.tools.client import connect
from dsd2010.tools.client.state import needs_aligning
from dsd2010.tools.serial_pit import add_port_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("position", type=int, metavar="N", help="from 1; between two marks, the nearest")


def run(arguments: argparse.Namespace) -> None:
    with connect(arguments.port) as client:
        client.set_position(arguments.position)
        state = client.snapshot()
    print(f"The bridge is at position {arguments.position}.")
    if needs_aligning(state):
        print(f"It is not aligned yet. `dsd goto {arguments.position}` centres it.")
