"""Talk to a MEB-Tron interface while its watchdog is fed, or run a virtual one."""

import argparse
import importlib.util
import re
import signal
import sys
from pathlib import Path

from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.mebtron import card_orders
from dsd2010.tools.neighbours.mebtron.cables import VirtualCable, open_cable
from dsd2010.tools.neighbours.mebtron.cards import ONE_WAY, TWO_WAY, Cards
from dsd2010.tools.neighbours.mebtron.terminal import Cable, Terminal
from dsd2010.tools.neighbours.mebtron.virtual import VirtualInterface
from dsd2010.tools.selftest.dialogue import typed_lines
from dsd2010.tools.terminal.keyboard import Keyboard
from dsd2010.tools.terminal.stop_signals import on_stop_signals


def add_arguments(parser: argparse.ArgumentParser) -> None:
    one_of = parser.add_mutually_exclusive_group(required=True).add_argument
    one_of("--port", help="a terminal on this serial port")
    one_of("--virtual", action="store_true", help="a terminal on a virtual board of its own")
    one_of("--serve", action="store_true", help="a virtual board on a pseudo-terminal, for any program")
    add = parser.add_argument_group("the virtual board").add_argument
    add("--serial-link", type=Path, metavar="PATH", help="with --serve: make PATH a link to its port")
    add("--one-way", type=_addresses, metavar="A-B", help="the addresses of its one-way throttles (0-49)")
    add("--two-way", type=_addresses, metavar="A-B", help="of its two-way throttles (50-149)")


def run(arguments: argparse.Namespace) -> None:
    if arguments.serial_link and not arguments.serve:
        raise UserError("--serial-link needs --serve.")
    if arguments.port is not None:
        if arguments.one_way or arguments.two_way:
            raise UserError("--one-way and --two-way place virtual cards. Tell a board with G1 and G2.")
        with open_cable(arguments.port) as cable:
            _talk(cable, None)
        return

    interface = VirtualInterface(_cards(arguments.one_way or ONE_WAY, arguments.two_way or TWO_WAY))
    if arguments.virtual:
        _talk(VirtualCable(interface), interface.cards)
    else:
        _serve(interface, arguments.serial_link)


def _talk(cable: Cable, cards: Cards | None) -> None:
    terminal = Terminal(cable, _show, _complain, cards)
    terminal.connect()
    if sys.stdin and sys.stdin.isatty():
        _show("The interface is in its ground state. Try G1:0:49, G2:50:149 and N1:5:12. q ends.")
        if cards:
            _show(f"The cards take {card_orders.EXAMPLES}.")
    # Behind N7 and a cable without DTR, nothing else would stop the trains.
    with on_stop_signals():
        terminal.run(Keyboard(typed_lines()))


def _serve(interface: VirtualInterface, link: Path | None) -> None:
    if not importlib.util.find_spec("termios"):
        raise UserError("--serve needs pseudo-terminals, which this system lacks. Use --virtual, or WSL.")
    from dsd2010.tools.neighbours.mebtron.server import serve

    # As a shell's background job it then gets an error from the keyboard, and is not stopped.
    signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    serve(interface, link, Keyboard(typed_lines()), _show, _complain)


def _cards(one_way: range, two_way: range) -> Cards:
    if len(one_way) < 2 or one_way.stop > ONE_WAY.stop:
        raise UserError("--one-way takes two or more addresses below 50, as G1 does.")
    if two_way.start < one_way.stop or two_way.stop > TWO_WAY.stop:
        raise UserError("--two-way takes addresses above the one-way throttles' and below 150, as G2 does.")
    cards = Cards(one_way, two_way)
    cards.on_change = lambda text: _show(f"  [{text}]")
    return cards


def _addresses(text: str) -> range:
    found = re.fullmatch("([0-9]{1,3})-([0-9]{1,3})", text)
    if not found or int(found[1]) > int(found[2]):
        raise argparse.ArgumentTypeError(f"must be the lowest and the highest, such as 2-9, not {text!r}")
    return range(int(found[1]), int(found[2]) + 1)


def _show(text: str) -> None:
    print(text, flush=True)


def _complain(text: str) -> None:
    print(f"dsd mebtron: {text}", file=sys.stderr, flush=True)
