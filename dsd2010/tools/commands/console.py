"""Serve the console in the browser, for a pit board or for the virtual turntable."""

import argparse
import sys
from contextlib import ExitStack

from dsd2010.tools.errors import UserError
from dsd2010.tools.layout.options import LayoutOptions, add_layout_arguments

DEFAULT_LISTEN_PORT = 8210


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table = parser.add_mutually_exclusive_group()
    table.add_argument("--port", metavar="SERIAL", help="the pit's serial port; found by itself if left out")
    table.add_argument("--virtual", action="store_true", help="run the virtual turntable")
    parser.add_argument(
        "--listen-port",
        type=_listen_port,
        metavar="N",
        help=f"of the page; by default the first free one from {DEFAULT_LISTEN_PORT}, and with 0 any",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")
    add_layout_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    # Imported late: aiohttp would slow every command down, and the virtual table needs termios.
    import asyncio

    from dsd2010.tools.console import app, server, source

    if not arguments.virtual:
        _refuse_layout_flags(arguments)
    options = LayoutOptions.from_arguments(arguments) if arguments.virtual else None
    is_default = arguments.listen_port is None
    with ExitStack() as stack:
        port = DEFAULT_LISTEN_PORT if is_default else arguments.listen_port
        listener = stack.enter_context(server.listen(port, may_take_next=is_default))
        pit: source.Source = source.RealPit(arguments.port)
        if options:
            from dsd2010.tools.console.workbench import Workbench
            from dsd2010.tools.layout.layout import Layout

            layout = stack.enter_context(Layout(options, _warn))
            pit = Workbench(layout)
            for label, name in layout.port_names.items():
                print(f"{label}: {name}")
        asyncio.run(app.serve(pit, listener, opens_browser=not arguments.no_browser))


def _refuse_layout_flags(arguments: argparse.Namespace) -> None:
    """Whoever gives one means the virtual table, and must not get a real motor."""
    parser = argparse.ArgumentParser()
    add_layout_arguments(parser)
    for name, default in vars(parser.parse_args([])).items():
        if getattr(arguments, name) != default:
            raise UserError(f"--{name.replace('_', '-')} is for the virtual turntable. Add --virtual.")


def _warn(message: str) -> None:
    print(message, file=sys.stderr)


def _listen_port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 5 and int(text) <= 0xFFFF):
        raise argparse.ArgumentTypeError(f"must be a number from 0 to 65535, not {text!r}")
    return int(text)
