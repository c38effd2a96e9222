"""A command station on the emulated pit's S88 port."""

import functools

from dsd2010.grube import pins
from dsd2010.tools.bench.table import EmulatedTable

HALF_US = 20
DATA_WITHIN_US = 14
NEXT_MODULE = bytes.fromhex("A5 3C")

_BITS = 32 + 8 * len(NEXT_MODULE)
_READ_S = 0.003


class S88Station:
    """The fastest kind, with a module of 16 inputs behind the pit."""

    def __init__(self, table: EmulatedTable) -> None:
        self._table = table
        self._chip = table.pit

    def read(self, is_reset_late: bool) -> str:
        """The bytes of the pit and of the module, in hex. A late RESET comes after PS has fallen."""
        chip = self._chip
        bits: list[bool] = []
        behind = int.from_bytes(NEXT_MODULE, "little")
        ending = [(pins.S88_RESET, True), (pins.S88_RESET, False)]
        ending.insert(0 if is_reset_late else 2, (pins.S88_PS, False))
        clock = [(pins.S88_CLOCK, True), (pins.S88_CLOCK, False)]
        time = chip.now_us
        for step in [(pins.S88_PS, True), *clock, *ending, *clock * (_BITS - 1)]:
            time += HALF_US
            chip.at(time, functools.partial(chip.set_pin, *step))
            if step == clock[0]:
                chip.at(time + 1, functools.partial(chip.set_pin, pins.S88_DATA_IN, bool(behind & 1)))
                chip.at(time + DATA_WITHIN_US, lambda: bits.append(chip.is_pin_high(pins.S88_DATA_OUT)))
                behind >>= 1
        self._table.run(_READ_S)
        value = sum(bit << index for index, bit in enumerate(bits))
        return value.to_bytes(_BITS // 8, "little").hex(" ").upper()
