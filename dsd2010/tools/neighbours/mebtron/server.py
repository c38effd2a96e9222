"""The virtual board on a pseudo-terminal."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.mebtron import card_orders
from dsd2010.tools.neighbours.mebtron.virtual import VirtualInterface
from dsd2010.tools.terminal.keyboard import Keyboard
from dsd2010.tools.terminal.pacer import LONGEST_SLICE_MS, Pacer
from dsd2010.tools.terminal.port_link import port_link
from dsd2010.tools.terminal.pseudo_terminal import PseudoTerminal
from dsd2010.tools.terminal.stop_signals import on_stop_signals

# Enough to leave no gap within a slice. The rest waits in the terminal, which holds up its writer.
_BACKLOG_US = 2 * LONGEST_SLICE_MS * 1000
_NAP_S = 0.005


def exchange(interface: VirtualInterface, terminal: PseudoTerminal) -> None:
    """A pseudo-terminal has no DTR, so that is on while a program has the port open."""
    terminal.write(interface.take_output())
    room = (_BACKLOG_US - interface.line.backlog_us) // interface.line.byte_us
    if room > 0:
        data = terminal.read(room)
        interface.line.send(data or b"")
        interface.dtr.is_closed = data is not None


def serve(
    interface: VirtualInterface,
    link: Path | None,
    keyboard: Keyboard,
    show: Callable[[str], None],
    complain: Callable[[str], None],
) -> None:
    """Until `q` or a signal. The end of input does not end it, so that it can run in the background."""
    with on_stop_signals(_leave), ExitStack() as stack:
        terminal = stack.enter_context(PseudoTerminal())
        if link:
            stack.enter_context(port_link(link, terminal.name))
        show(f"Serial port: {terminal.name}")
        pacer = Pacer(1.0, time.monotonic())
        while (line := keyboard.take() or "").lower() not in ("q", "quit"):
            try:
                for text in card_orders.obey(interface.cards, line) if line else ():
                    interface.cards.on_change(text)
            except UserError as error:
                complain(str(error))
            exchange(interface, terminal)
            due_ms = pacer.take_due_ms(time.monotonic())
            interface.run_ms(due_ms)
            if due_ms < LONGEST_SLICE_MS:
                time.sleep(_NAP_S)


def _leave(*_: object) -> None:
    raise SystemExit
