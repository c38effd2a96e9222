"""Send a command to an OM32 output module, or run a virtual one."""

import argparse
from collections.abc import Callable
from pathlib import Path

from dsd2010.core import om32
from dsd2010.om32 import commands
from dsd2010.om32.ports import BAUD_RATES
from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.om32 import line, orders

Maker = Callable[[argparse.Namespace], orders.Order]

# Name: command, what it does, and whether it needs a time
_TIMED = {
    "on": (commands.PULSE_HIGH, "switch on, for good or for a time", False),
    "off": (commands.PULSE_LOW, "switch off, for good or for a time", False),
    "invert": (commands.INVERT, "invert once, or after each time", False),
    "blink": (commands.INVERT, "blink, for the time on and for the time off", True),
    "alternate": (commands.ALTERNATE, "blink by turns with the next output", True),
    "random": (commands.CHANCE, "on or off by chance, once or after each time", False),
    "signal": (commands.SIGNAL, "of red, yellow and green in a row: yellow for the time, then red", True),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    choices = parser.add_subparsers(dest="order", required=True, metavar="ORDER")

    def add(name: str, text: str, make: Maker, can_glow: bool = True) -> argparse.ArgumentParser:
        order = choices.add_parser(name, help=text, description=text)
        order.set_defaults(make=make, glow=False)
        _add_common(order, can_glow)
        return order

    for name, (command, text, needs_time) in _TIMED.items():
        order = add(name, text, lambda given: orders.timed(given.code, given.seconds))
        order.set_defaults(code=command)
        order.add_argument(
            "seconds", type=float, nargs=None if needs_time else "?", default=0, help="in steps of 1/60"
        )

    for name, text in (("level", "dim, at once or fading"), ("level-pulse", "hold a level, then go back")):
        order = add(name, text, _level, can_glow=False)
        order.add_argument("level", type=int, help="0 to 15")
        order.add_argument("seconds", type=float, nargs="?", default=0, help="one of the OM32's, 0.5 to 8")
        order.add_argument("--log", action="store_true", help="on the logarithmic scale")

    order = add("clone", "do what another output does", lambda given: orders.clone(given.source), False)
    order.add_argument("source", type=int, help="0 to 31")

    order = add("multibit", "set 2 to 7 outputs in a row", _multibit)
    order.add_argument("pattern", help="a 0 or 1 for each output, the first one first")
    options = order.add_mutually_exclusive_group()
    options.add_argument("--dark-first", action="store_true", help="with --glow: all go out in between")
    options.add_argument("--at-once", action="store_true", help="with --glow: no dark phase")

    order = add(
        "multiblink",
        "of 2 to 7 outputs in a row, blink those that are on",
        lambda given: orders.multiblink(given.count, given.seconds),
    )
    order.add_argument("count", type=int, help="2 to 7")
    order.add_argument("seconds", type=float, help="in steps of 1/60")

    text = "run a virtual module on a pseudo-terminal, and show its outputs"
    sim = choices.add_parser("sim", help=text, description=text)
    sim.add_argument("--module", type=int, default=0, help="its address, 0 to 15 (%(default)s)")
    sim.add_argument("--serial-link", type=Path, metavar="PATH", help="a symlink to make to its port")
    sim.add_argument("--headless", action="store_true", help="show only the port's name")


def run(arguments: argparse.Namespace) -> None:
    if arguments.order == "sim":
        orders.check_range("The module", arguments.module, range(om32.MODULES))
        # Imported late, so that the other commands work without termios.
        from dsd2010.tools.neighbours.om32.simulator import simulate

        simulate(arguments.module, arguments.serial_link, arguments.headless)
        return
    order = arguments.make(arguments)
    order = order.glowing() if arguments.glow else order
    data = order.message(arguments.module, arguments.output, is_repeated=not arguments.once)
    if arguments.print:
        print(data.hex(" ").upper())
    else:
        line.send(arguments.port, arguments.baud, data)


def _add_common(order: argparse.ArgumentParser, can_glow: bool) -> None:
    order.add_argument("output", type=int, help="0 to 31")
    where = order.add_mutually_exclusive_group(required=True)
    where.add_argument("--port", help="the modules' serial port, or the one that `dsd om32 sim` prints")
    where.add_argument("--print", action="store_true", help="show the bytes, and send nothing")
    order.add_argument("--module", type=int, default=0, help="its address, 0 to 15 (%(default)s)")
    order.add_argument(
        "--baud", type=int, choices=sorted(BAUD_RATES), default=om32.BAUD, help="(%(default)s)"
    )
    order.add_argument("--once", action="store_true", help="send no retransmission")
    if can_glow:
        order.add_argument("--glow", action="store_true", help="come and go as a lamp's filament does")


def _level(given: argparse.Namespace) -> orders.Order:
    return orders.level(given.level, given.seconds, is_log=given.log, is_pulse=given.order == "level-pulse")


def _multibit(given: argparse.Namespace) -> orders.Order:
    if (given.dark_first or given.at_once) and not given.glow:
        raise UserError("--dark-first and --at-once act only with --glow.")
    return orders.multibit(given.pattern, is_dark_first=given.dark_first, is_at_once=given.at_once)
