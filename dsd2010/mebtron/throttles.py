"""The throttles' addresses and numbers, and what is written to the cards (2.1, 2.2, 3.1 to 3.3).

Each command returns None, or the warning of the first check that failed.
"""

from dsd2010.core.compat import const
from dsd2010.mebtron import texts
from dsd2010.mebtron.ports import Bus

ONE_WAY_END = const(50)
TWO_WAY_END = const(150)
_FASTEST = const(30)
_UNSET = const(-1)
_LOW_NIBBLE = const(0x0F)
_HIGH_NIBBLE = const(0xF0)


class Throttles:
    def __init__(self, bus: Bus) -> None:
        self._write = bus.write
        self._write_zeros = bus.write_zeros
        self._written = bytearray(TWO_WAY_END)  # a card's byte has two halves, and cannot be read back
        self.one_way_min = 0  # Fr1rmin
        self.one_way_max = _UNSET  # Fr1rmax
        self.two_way_min = 0  # Fr2rmin
        self.two_way_max = 0  # Fr2rmax
        self._first_two_way = 0  # Fr2rerster
        self._last_two_way = 0  # Fr2rletzter

    def forget(self) -> None:
        self.one_way_max = _UNSET

    def place_one_way(self, lowest: int, highest: int) -> "bytes | None":
        self.forget()  # or G2 could start with a numbering that the PC has given up
        if highest <= lowest:
            return texts.G1_ORDER
        if highest >= ONE_WAY_END:
            return texts.G1_TOO_HIGH
        self.one_way_min = lowest
        self.one_way_max = highest
        return None

    def place_two_way(self, lowest: int, highest: int) -> "bytes | None":
        if self.one_way_max == _UNSET:
            return texts.G1_MISSING
        if lowest <= self.one_way_max:
            return texts.G2_OVERLAP
        if highest < lowest:
            return texts.G2_ORDER
        if highest >= TWO_WAY_END:
            return texts.G2_TOO_HIGH
        self.two_way_min = lowest
        self.two_way_max = highest
        self._first_two_way = (self.one_way_max - self.one_way_min + 1) * 2 + 1
        self._last_two_way = self._first_two_way + highest - lowest
        return None

    def stop_all(self) -> None:
        self.stop_known()  # they may lie outside the new ranges
        self._write_zeros(self.one_way_min, self.one_way_max + 1)
        self._write_zeros(self.two_way_min, self.two_way_max + 1)

    def stop_known(self) -> None:
        """A card that keeps its byte through a reset would start its train as the reset ends."""
        written = self._written
        for address in range(TWO_WAY_END):
            if written[address]:
                written[address] = 0
                self._write(address, 0)

    def doubt_address_0(self) -> None:
        """Its card has had a write strobe with whatever was on the free data lines."""
        self._written[0] = 0xFF

    def set_speed(self, number: int, speed: int) -> "bytes | None":
        if number == 0:
            return texts.N1_ZERO
        if number > self._last_two_way:
            return texts.N1_TOO_HIGH
        if speed > _FASTEST:
            return texts.N1_TOO_FAST
        step = speed + 1 >> 1
        if number >= self._first_two_way:
            self._change(self.two_way_min + number - self._first_two_way, _HIGH_NIBBLE, step)
        elif number & 1:
            self._change(self.one_way_min + (number - 1 >> 1), _HIGH_NIBBLE, step)
        else:
            self._change(self.one_way_min + (number - 1 >> 1), _LOW_NIBBLE, step << 4)
        return None

    def set_voltage(self, number: int, value: int) -> "bytes | None":
        if not self._first_two_way <= number <= self._last_two_way or value & ~_HIGH_NIBBLE:
            return texts.N2_REFUSED
        self._change(self.two_way_min + number - self._first_two_way, _LOW_NIBBLE, value)
        return None

    def set_output(self, address: int, value: int) -> "bytes | None":
        if not self.two_way_max < address <= 0xFF or value > 0xFF:
            return texts.N3_REFUSED
        self._write(address, value)
        return None

    def _change(self, address: int, kept: int, bits: int) -> None:
        self._written[address] = value = self._written[address] & kept | bits
        self._write(address, value)
