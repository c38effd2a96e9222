"""What `dsd om32 sim` shows of the virtual board."""

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from dsd2010.tools.neighbours.om32.virtual import VirtualOm32

_ROWS = 8
_BAR = 8


def counts(board: VirtualOm32) -> str:
    logic = board.logic
    repeated = logic.sieve.repeated()
    return f"{logic.obeyed} obeyed, {repeated} repeated, {logic.unknown} unknown, {logic.damaged} damaged"


def as_line(board: VirtualOm32) -> str:
    lit = [f"{output}: {level:.0%}" for output, level in enumerate(board.levels) if level]
    return f"{', '.join(lit) or 'all off'}; {counts(board)}"


def as_panel(board: VirtualOm32, heading: str) -> RenderableType:
    """A column for each shift register."""
    cells = [
        Text(f"{output:2} {'#' * round(level * _BAR):.<{_BAR}} {level:4.0%}", "yellow" if level else "dim")
        for output, level in enumerate(board.levels)
    ]
    grid = Table.grid(padding=(0, 3))
    for row in range(_ROWS):
        grid.add_row(*cells[row::_ROWS])
    return Group(Text(heading), Text(), grid, Text(), Text(f"{counts(board)}. Ctrl-C quits."))
