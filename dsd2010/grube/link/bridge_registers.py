"""What the bridge is to be told, and what of it the bridge has confirmed."""

from dsd2010.core.compat import TYPE_CHECKING, const
from dsd2010.core.registers import F_TURN_GO
from dsd2010.grube.link.cell_access import CellAccess

if TYPE_CHECKING:
    from collections.abc import Callable

# The registers, most urgent first
FLAGS_01 = const(0)
TARGET = const(1)
FLAGS_03 = const(2)
DIRECT_DRIVE = const(3)
REGISTERS = const(4)

NONE = const(-1)  # as if every bit were set

_HALT_TRIES = const(3)  # an original bridge never confirms one


class BridgeRegisters:
    def __init__(self, cell_access: CellAccess) -> None:
        self._cell_access = cell_access
        self.wanted = [0, 0, 0, 0]
        self.confirmed = [NONE, 0, NONE, 0]
        self.is_halting = False  # the emergency stop
        self.halts_due = 0  # until the bridge has confirmed one
        self.is_outdated = False  # a command has come since `wanted` was set
        self.on_outdated: Callable[[], None] = lambda: None  # the board wakes the wire's task here
        self.goes_whole = False  # the fast mode works: each frame has every register

    def outdate(self) -> None:
        self.is_outdated = True
        self.on_outdated()

    def halt(self) -> None:
        self.outdate()
        self.is_halting = True
        self.halts_due = _HALT_TRIES

    def repeat(self, register: int) -> None:
        self.confirmed[register] = NONE

    def has_writes_waiting(self) -> bool:
        return self._cell_access.writes_waiting != 0

    def note_stop(self) -> None:
        self._cell_access.note_stop()

    def is_in_step(self) -> bool:
        """Whether the bridge has confirmed every register and cell write."""
        return self.unconfirmed() == NONE and not self._cell_access.writes_waiting

    def may_raise_go(self) -> bool:
        """Where target and direction travel with GO, the bridge need only have seen that it was down."""
        if not self.goes_whole:
            return self.is_in_step()
        confirmed = self.confirmed
        return not (
            confirmed[FLAGS_01] & F_TURN_GO or confirmed[DIRECT_DRIVE] or self._cell_access.writes_waiting
        )

    def unconfirmed(self) -> int:
        if self.wanted == self.confirmed:
            return NONE
        if self.confirmed[DIRECT_DRIVE] and not self.wanted[DIRECT_DRIVE]:
            return DIRECT_DRIVE  # a stop goes before everything
        for register in range(REGISTERS):
            if self.wanted[register] != self.confirmed[register] and self.has_news(register):
                return register
        return NONE

    def has_news(self, register: int) -> bool:
        """A target of 0 is none yet, and direct drive is spoken of only while it runs."""
        return register in (FLAGS_01, FLAGS_03) or self.wanted[register] != 0
