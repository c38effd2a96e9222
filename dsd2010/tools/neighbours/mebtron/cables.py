"""What the terminal can be plugged into."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from dsd2010.mebtron.commands import BAUD
from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.mebtron.virtual import VirtualInterface

_WRITE_S = 3.0
_READ_BYTES = 4096


class SerialCable:
    def __init__(self, port: serial.Serial) -> None:
        self._port = port
        self.name = str(port.port)

    def send(self, data: bytes) -> None:
        self._port.write(data)

    def listen(self, seconds: float) -> bytes:
        time.sleep(seconds)
        return self._port.read(_READ_BYTES)

    def now_s(self) -> float:
        return time.monotonic()


class VirtualCable:
    """The board's time passes only while the terminal listens, so a busy computer changes nothing."""

    name = "the virtual board"

    def __init__(self, interface: VirtualInterface, is_paced: bool = True) -> None:
        self._interface = interface
        self._is_paced = is_paced

    def send(self, data: bytes) -> None:
        self._interface.line.send(data)

    def listen(self, seconds: float) -> bytes:
        ends_at = time.monotonic() + seconds
        self._interface.run_ms(round(seconds * 1000))
        if self._is_paced:
            time.sleep(max(ends_at - time.monotonic(), 0))
        return self._interface.take_output()

    def now_s(self) -> float:
        return self._interface.now_us / 1e6


@contextmanager
def open_cable(name: str) -> Iterator[SerialCable]:
    """Opening raises DTR. Closing a port does not always drop it (7), so this does."""
    try:
        port = serial.Serial(name, BAUD, timeout=0, write_timeout=_WRITE_S, exclusive=True)
    except (OSError, ValueError) as error:
        raise UserError(f"Cannot open {name}: {error}. Name the interface's port with --port.") from error
    with port:
        try:
            yield SerialCable(port)
        except serial.SerialException as error:
            raise UserError(f"Lost {name}: {error}") from error
        finally:
            with suppress(OSError):  # a pseudo-terminal has no such line
                port.dtr = False
