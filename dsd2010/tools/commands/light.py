"""Switch the house light or the flash light."""

import argparse

from dsd2010.tools.client import TableError, connect
from dsd2010.tools.commands.common.operating import named, names_if_readable, report
from dsd2010.tools.commands.common.options import add_common_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("switch", nargs="?", choices=("on", "off", "toggle"), help="without it, only show")
    parser.add_argument("--flash", action="store_true", help="the flash light, not the house light")
    add_common_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    title = "flash light" if arguments.flash else "light"
    with connect(arguments.port) as client:

        def is_on() -> bool:
            return client.snapshot()["flash_light" if arguments.flash else "light"]

        wanted = {"on": True, "off": False, "toggle": not is_on(), None: is_on()}[arguments.switch]
        if arguments.switch:
            (client.flash_light if arguments.flash else client.light)(wanted)
            client.refresh()
        if is_on() != wanted:
            raise TableError(f"The pit did not switch the {title}.")
        state = named(client.snapshot(), names_if_readable())
    report(arguments, state, f"The {title} is {'on' if wanted else 'off'}.")
