"""The way to a pit: anything that is a `PitPort`, such as a serial port."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

import serial

from dsd2010.core import pc_commands, pc_infos
from dsd2010.tools.client.status import Status
from dsd2010.tools.errors import LinkError

# The pit's reports are the clock, so a virtual table may run at any speed.
_SECONDS_PER_BYTE = (1 + (2 * pc_infos.BYTE_PAUSE_MS + pc_infos.INFO_PAUSE_MS) / 3) / 1000
_SILENT_S = 3.0
_FIRST_REPORT_S = 1.0
_STALE_BYTES = 100


class PortInUseError(LinkError):
    """Another program has locked the port."""


class PitPort(Protocol):
    """A `Rig`, or a real port. Seconds are the table's own."""

    @property
    def status(self) -> Status: ...

    def send_serial(self, data: bytes) -> None: ...

    def run(self, seconds: float) -> None: ...

    def run_until(self, condition: Callable[[], object], timeout_s: float) -> None: ...


class SerialPit:
    """A `PitPort`."""

    def __init__(self, port: serial.Serial) -> None:
        self._port = port
        self.name = port.port
        self.status = Status()

    def close(self) -> None:
        self._port.close()

    def send_serial(self, data: bytes) -> None:
        with self._watching_the_cable():
            self._port.write(data)

    def forget_backlog(self) -> None:
        """Drop the reports that came while nobody looked."""
        with self._watching_the_cable():
            while waiting := self._port.in_waiting:
                self._port.read(waiting)
        self.status.lose_step()

    def skip_to_now(self) -> None:
        """Old reports would pass for time that goes by, and a full buffer has gaps."""
        with self._watching_the_cable():
            is_behind = self._port.in_waiting > _STALE_BYTES
        if is_behind:
            self.forget_backlog()
            self.run(0.15)  # two cycles, to get in step

    def run(self, seconds: float) -> None:
        while seconds > 0:
            seconds -= self._read()

    def run_until(self, condition: Callable[[], object], timeout_s: float) -> None:
        left = timeout_s
        while not condition():
            if left <= 0:
                raise TimeoutError(f"not within {timeout_s} s")
            left -= self._read()

    def _read(self) -> float:
        with self._watching_the_cable():
            data = self._port.read(1)
        if not data:
            raise LinkError(
                f"Nothing comes from {self.name}. Check the cable and the pit's power; with DTC on, use USB."
            )
        self.status.feed(data[0])
        return _SECONDS_PER_BYTE

    @contextmanager
    def _watching_the_cable(self) -> Iterator[None]:
        if not self._port.is_open:
            raise LinkError(f"{self.name} has been closed.")
        try:
            yield
        except OSError as error:
            raise LinkError(f"Lost {self.name}: {error}") from error


def open_port(name: str) -> SerialPit:
    """Returns once a pit has been heard, and writes nothing."""
    try:
        port = serial.Serial(
            name, pc_commands.BAUD, timeout=_SILENT_S, write_timeout=_SILENT_S, exclusive=True
        )
    except (OSError, ValueError) as error:
        kind = PortInUseError if _is_locked(error) else LinkError
        raise kind(f"Cannot open {name}: {why_closed(error)}. Name the pit's port with --port.") from error
    pit = SerialPit(port)
    try:
        pit.run_until(lambda: pit.status.is_heard, _FIRST_REPORT_S)
    except BaseException as error:
        pit.close()
        if isinstance(error, TimeoutError):
            raise LinkError(
                f"What comes from {name} is not a pit's report. Check the port; with cell DTC on, use USB."
            ) from error
        raise
    return pit


def why_closed(error: Exception) -> str:
    if _is_locked(error):
        return "another program, such as `dsd console`, has it open"
    if "Permission denied" in str(error):
        return "no permission (on Linux, join the group dialout)"
    return str(error)


def _is_locked(error: Exception) -> bool:
    return "exclusively lock" in str(error)
