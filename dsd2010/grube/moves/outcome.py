"""What went wrong with the last move that was asked for. The next move clears all of it.

Bit            What sets it                What else clears it
F_ERR_NOACTIV  The pit refused a move.     Nothing
F_ERR_ABORT    The move was broken off.    Reaching the target after all
F_WAS_CUT      The wire failed under way.  Reaching the target after all
F_ERR_COM_M    The wire failed under way.  That too, or a stop while the bridge answers and is idle
"""

from dsd2010.core.registers import F_ERR_COM_M, F_WAS_CUT


class Outcome:
    def __init__(self) -> None:
        self.errors = 0  # bits of R_ERRORCODE_01

    def cut(self) -> None:
        self.errors |= F_ERR_COM_M | F_WAS_CUT

    def was_cut(self) -> bool:
        return self.errors & F_WAS_CUT != 0
