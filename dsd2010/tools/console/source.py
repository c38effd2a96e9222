"""Where the console's pit is, and the port through which the console stays in charge while a client waits."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import TYPE_CHECKING, Protocol

from dsd2010.tools.client import LinkError, PitPort
from dsd2010.tools.client.connection import port_name
from dsd2010.tools.client.port import SerialPit, open_port

if TYPE_CHECKING:  # it needs termios, and a real pit does not
    from dsd2010.tools.console.workbench import Workbench

_SILENT_S = 2.0
_NAP_S = 0.01


class CableLostError(Exception):
    """No UserError, so that whatever is under way gives up at once."""


class Source(Protocol):
    name: str

    @property
    def workbench(self) -> "Workbench | None": ...

    def open(self, attend: Callable[[], None]) -> AbstractContextManager[PitPort]:
        """LinkError if there is no pit. The port calls `attend` every few milliseconds while it waits."""


class RealPit:
    workbench = None

    def __init__(self, wanted_port: str | None) -> None:
        self._wanted_port = wanted_port
        self.name = ""

    @contextmanager
    def open(self, attend: Callable[[], None]) -> Iterator[PitPort]:
        self.name = port_name(self._wanted_port)
        with closing(_AttendedPit(open_port(self.name), attend)) as pit:
            yield pit


class _AttendedPit(SerialPit):
    """It never blocks in a read: a pit that has fallen silent may still hear a stop."""

    def __init__(self, opened: SerialPit, attend: Callable[[], None]) -> None:
        super().__init__(opened._port)
        self._attend = attend

    def skip_to_now(self) -> None:
        """There is no backlog, as the console always reads."""

    def _read(self) -> float:
        deadline = time.monotonic() + _SILENT_S
        self._attend()
        while not self._has_news():
            if time.monotonic() > deadline:
                raise CableLostError(f"Nothing comes from {self.name}. With DinaSys DTC on, use USB.")
            time.sleep(_NAP_S)
            self._attend()
        return super()._read()

    def _has_news(self) -> bool:
        with self._watching_the_cable():
            return self._port.in_waiting > 0

    @contextmanager
    def _watching_the_cable(self) -> Iterator[None]:
        try:
            with super()._watching_the_cable():
                yield
        except LinkError as error:
            raise CableLostError(f"{self.name} is gone.") from error
