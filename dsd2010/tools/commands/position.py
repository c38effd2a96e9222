"""Tell the bridge which position is nearest to its house end. It does not move."""

import argparse

from dsd2010.core import bridge_cells
from dsd2010.core.cell_table import says_alignment
from dsd2010.tools.client import connect
from dsd2010.tools.client.state import needs_aligning
from dsd2010.tools.commands.common.options import add_port_argument

_MINOR_VERSION = bridge_cells.TABLE.version_address + 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("position", type=int, metavar="N", help="from 1; between two marks, the nearest")


def run(arguments: argparse.Namespace) -> None:
    with connect(arguments.port) as client:
        client.set_position(arguments.position)
        state = client.snapshot()
        version = client.read_cells([_MINOR_VERSION])[_MINOR_VERSION]
    print(f"The bridge is at position {arguments.position}.")
    if not says_alignment(version):
        print("Its firmware is older: if it stands between two tracks, give the one to the left instead.")
    if needs_aligning(state):
        print(f"It is not aligned yet. `dsd goto {arguments.position}` centres it.")
