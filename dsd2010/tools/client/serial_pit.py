"""A pit board, or `dsd sim`, on a serial port, as the commands name it."""

import argparse
from collections.abc import Iterator
from contextlib import closing, contextmanager

from dsd2010.tools.client.connection import PORT_VARIABLE, port_name
from dsd2010.tools.client.port import SerialPit, open_port

__all__ = ["PORT_HELP", "SerialPit", "add_port_argument", "open_pit"]

PORT_HELP = (
    f"the pit's serial port, or the one that `dsd sim` prints; else {PORT_VARIABLE}, or found by itself"
)


def add_port_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", help=PORT_HELP)


@contextmanager
def open_pit(name: str | None) -> Iterator[SerialPit]:
    with closing(open_port(port_name(name))) as pit:
        yield pit
