"""Stop a move at the next position, or direct drive at once."""

import argparse
import os

from dsd2010.tools.client import Client
from dsd2010.tools.client.client import STOP_COMMAND
from dsd2010.tools.client.connection import open_pit, port_name
from dsd2010.tools.client.port import PortInUseError
from dsd2010.tools.commands.common.operating import names_if_readable, report, report_place
from dsd2010.tools.commands.common.options import add_common_arguments
from dsd2010.tools.errors import LinkError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    parser.add_argument("--no-wait", action="store_true", help="end without waiting until the bridge stands")


def run(arguments: argparse.Namespace) -> None:
    name = port_name(arguments.port)
    try:
        with open_pit(name) as pit:
            client = Client(pit)
            client.stop(wait=False)
            client.refresh()  # a pit that has answered is listening
            client.stop(wait=not arguments.no_wait)
            report_place(arguments, client.snapshot(), names_if_readable())
    except PortInUseError:
        _send_unseen(name)
        report(
            arguments, {"is_confirmed": False}, f"Stop sent, but not confirmed: another program reads {name}."
        )


def _send_unseen(name: str) -> None:
    """A waiting `dsd goto` or the console must not stand in the way of a stop. Their reports stay theirs."""
    try:
        handle = os.open(name, os.O_WRONLY | os.O_NOCTTY | os.O_NONBLOCK)
        try:
            os.write(handle, STOP_COMMAND)
        finally:
            os.close(handle)
    except OSError as error:
        raise LinkError(f"Cannot write to {name}: {error.strerror}.") from error
