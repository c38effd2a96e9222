"""What this board's logic is handed, beside the ports of `core.ports`."""

from dsd2010.core.compat import Protocol, ptr16

BAUD_RATES = (38_400, 19_200, 9_600)  # fastest first


class FrameSource(Protocol):
    """A serial line, heard at one baud rate."""

    def read_into(self, frames: ptr16) -> int:
        """Fill `frames` with the oldest unread ones and return how many: data, parity bit, stop bit."""


class OutputStage(Protocol):
    def show(self, duties: bytearray) -> None:
        """0..255 for each output, until the next call. That must be 6 ms or more away."""
