"""What went wrong with the last move that was asked for. The next move clears it."""

from dsd2010.core.registers import F_ERR_ABORT, F_ERR_COM_M, F_ERR_NOACTIV, F_WAS_CUT


class Outcome:
    def __init__(self) -> None:
        self.errors = 0  # bits of R_ERRORCODE_01

    def clear(self) -> None:
        self.errors = 0

    def refuse(self) -> None:
        self.errors |= F_ERR_NOACTIV

    def abort(self) -> None:
        self.errors |= F_ERR_ABORT

    def cut(self) -> None:
        """The wire failed under way."""
        self.errors |= F_ERR_COM_M | F_WAS_CUT

    def was_cut(self) -> bool:
        return self.errors & F_WAS_CUT != 0

    def acknowledge(self) -> None:
        """A display board that knows only E1 answers it with a stop, and starts no move while it lasts."""
        self.errors &= ~F_ERR_COM_M

    def arrive(self) -> None:
        """The bridge has reached its target after all."""
        self.errors &= F_ERR_NOACTIV
