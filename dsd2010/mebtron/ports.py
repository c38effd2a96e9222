"""What the interface's logic is handed, beside the inputs of `core.ports`."""

from dsd2010.core.compat import Protocol


class PcLine(Protocol):
    def read_into(self, buffer: bytearray) -> int:
        """How many bytes came. One that is damaged, or that follows lost ones, reads as 0xFF."""

    def write(self, data: bytearray, start: int, end: int) -> int:
        """Send of `data[start:end]` what there is room for, and return how many that is."""


class Bus(Protocol):
    """Each call is done when it returns, and ends what an earlier one holds on the lines."""

    def read_into(self, values: bytearray, first: int, end: int) -> None:
        """Read each address from `first` to just below `end` into `values[address]`."""

    def write(self, address: int, value: int) -> None: ...

    def write_zeros(self, first: int, end: int) -> None:
        """To each address from `first` to just below `end`."""

    def rest(self, address: int) -> int:
        """Hold this address with no strobe, and return what is on the data lines."""

    def hold_data(self, value: int) -> None: ...

    def hold_read_low(self) -> None: ...

    def hold_write_low(self) -> None: ...


class ResetLine(Protocol):
    """The bus's reset. It falls by itself unless it is renewed, and then stays low until `release`."""

    def release(self) -> None: ...

    def renew(self) -> None: ...

    def hold(self) -> None: ...

    def value(self) -> int:
        """The level on the pin: 0 is reset."""
