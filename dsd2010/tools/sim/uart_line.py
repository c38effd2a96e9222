"""A serial line between a board and whatever is plugged into it."""

from collections import deque
from collections.abc import Callable


class UartLine:
    """`baud` follows the board. Each of `listeners` hears the board's bytes."""

    def __init__(self, clock_us: Callable[[], int], baud: int, bits: int = 10) -> None:
        self._clock_us = clock_us
        self._bits = bits
        self._under_way: deque[tuple[int, int]] = deque()
        self._free_at = 0
        self.baud = baud
        self.listeners: list[Callable[[int], None]] = []

    @property
    def byte_us(self) -> int:
        return self._bits * 1_000_000 // self.baud + 1

    @property
    def backlog_us(self) -> int:
        return max(self._free_at - self._clock_us(), 0)

    def send(self, data: bytes) -> None:
        """Queue bytes for the board. They arrive at its baud rate."""
        for byte in data:
            self._free_at = max(self._free_at, self._clock_us()) + self.byte_us
            self._under_way.append((self._free_at, byte))

    def deliver(self, to_board: Callable[[int], None]) -> None:
        while self._under_way and self._under_way[0][0] <= self._clock_us():
            to_board(self._under_way.popleft()[1])

    def tell(self, byte: int) -> None:
        for listener in self.listeners:
            listener(byte)
