"""A board's CPU, which can stop in the middle of a poll: for a flash write, or for good."""

from collections.abc import Callable
from typing import Any

from greenlet import getcurrent, greenlet  # type: ignore[import-untyped]

from dsd2010.core.ports import Files


def _serve() -> None:
    """Holds nothing between polls, or no table would ever be freed."""
    caller: Any = getcurrent().parent
    while True:
        poll, now = caller.switch()
        poll(now)
        del poll


class Processor:
    """Its board's `Files`. A write in a poll takes `stall_ms`, and the poll goes on with its old time."""

    def __init__(self, flash: Files) -> None:
        self.flash = flash
        self.stall_ms = 0
        self.is_on = True
        self.writing: tuple[str, bytes] | None = None
        self.writes = 0  # that have begun
        self._loop = self._start()

    def run_millisecond(self, poll: Callable[[int], object], now: int) -> None:
        if self.is_on:
            self._loop.switch(poll, now)

    def cut(self) -> None:
        self._loop.throw()
        self._loop = self._start()
        self.is_on = False
        self.writing = None

    def read(self, name: str) -> bytes:
        return self.flash.read(name)

    def write(self, name: str, data: bytes) -> None:
        self.writes += 1
        if getcurrent() is self._loop:
            caller: Any = self._loop.parent
            self.writing = name, data
            for _ in range(self.stall_ms):
                caller.switch()
            self.writing = None
        self.flash.write(name, data)

    def _start(self) -> greenlet:
        loop = greenlet(_serve)
        loop.switch()
        return loop
