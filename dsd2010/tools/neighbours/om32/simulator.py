"""`dsd om32 sim`: the virtual board in real time, on a pseudo-terminal."""

import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from rich.live import Live

from dsd2010.tools.neighbours.om32 import view
from dsd2010.tools.neighbours.om32.virtual import VirtualOm32
from dsd2010.tools.terminal.line_printer import LinePrinter
from dsd2010.tools.terminal.port_link import port_link
from dsd2010.tools.terminal.pseudo_terminal import PseudoTerminal
from dsd2010.tools.terminal.screen import can_draw
from dsd2010.tools.terminal.stop_signals import on_stop_signals

_NAP_S = 0.004
_FRAME_S = 0.05
_MOST_WAITING = 256  # beyond that a client waits, as it would for a real line


def simulate(module: int, link: Path | None, is_headless: bool) -> None:
    """Runs until a signal ends it, or until its output is closed."""
    board = VirtualOm32(module, is_baud_fixed=True)  # a pseudo-terminal has no rate to find
    with suppress(KeyboardInterrupt), on_stop_signals(), ExitStack() as stack:
        terminal = stack.enter_context(PseudoTerminal())
        if link:
            stack.enter_context(port_link(link, terminal.name))
        printer = LinePrinter(sys.stdout)
        printer.print(f"Serial port: {terminal.name}")
        show = None if is_headless else _open_view(board, printer, stack)
        began = next_frame_at = time.monotonic()
        while not printer.is_cut_off:
            if board.backlog < _MOST_WAITING:
                board.receive(terminal.read(_MOST_WAITING) or b"")
            terminal.write(b"")
            now = time.monotonic()
            board.poll(int((now - began) * 1000))
            if show and now >= next_frame_at:
                next_frame_at = now + _FRAME_S
                show()
            time.sleep(_NAP_S)


def _open_view(board: VirtualOm32, printer: LinePrinter, stack: ExitStack) -> Callable[[], None]:
    if can_draw():
        live = stack.enter_context(Live(auto_refresh=False))
        return lambda: live.update(view.as_panel(board, f"Module {board.logic.address}"), refresh=True)
    shown = ""

    def print_changes() -> None:
        nonlocal shown
        if (line := view.as_line(board)) != shown:
            shown = line
            printer.print(line)

    return print_changes
