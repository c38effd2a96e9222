"""Finds a pit by its reports. It only listens."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import serial
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from dsd2010.core import pc_commands
from dsd2010.tools.client.port import why_closed
from dsd2010.tools.client.status import Status
from dsd2010.tools.errors import LinkError

RASPBERRY_PI = 0x2E8A  # its vendor number on USB

_MICROPYTHON_PICO = (RASPBERRY_PI, 0x0005)
_LISTEN_S = 1.5
_CYCLES = 2
_A_PIT = "a pit"


def find_pit(ports: Iterable[ListPortInfo] | None = None) -> str:
    """Picos come first: opening a port restarts some devices, so the others are spared if possible."""
    known = sorted(list_ports.comports() if ports is None else ports)
    picos = [port.device for port in known if runs_micropython(port)]
    findings: dict[str, str] = {}
    for names in (picos, [port.device for port in known if port.device not in picos]):
        with ThreadPoolExecutor(len(names) or 1) as pool:
            findings.update(zip(names, pool.map(_listen, names), strict=True))
        pits = [name for name in names if findings[name] == _A_PIT]
        if len(pits) > 1:
            raise LinkError(f"Several pits are connected. Name one with --port: {', '.join(pits)}")
        if pits:
            return pits[0]
    listing = "".join(f"\n  {name}: {finding}" for name, finding in findings.items())
    raise LinkError(f"No pit found. Check its cable and power, or name its port with --port.{listing}")


def runs_micropython(port: ListPortInfo) -> bool:
    # Other makers' RP2040 boards have their own numbers. Windows does not pass the manufacturer on.
    return (port.vid, port.pid) == _MICROPYTHON_PICO or port.manufacturer == "MicroPython"


def _listen(name: str) -> str:
    status = Status()
    finding = "silent"
    try:
        with (
            _keeping_its_speed(name),
            serial.Serial(name, pc_commands.BAUD, timeout=0.1, exclusive=True) as port,
        ):
            deadline = time.monotonic() + _LISTEN_S
            while status.cycles < _CYCLES:
                if time.monotonic() > deadline:
                    return finding
                for byte in port.read(16):
                    status.feed(byte)
                    finding = "something else"
    except (OSError, ValueError) as error:
        return why_closed(error)
    return _A_PIT


@contextmanager
def _keeping_its_speed(name: str) -> Iterator[None]:
    """A command station's program may be using the port without a lock."""
    if sys.platform == "win32":  # there a port that is in use cannot be opened
        yield
        return
    import termios

    handle = os.open(name, os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
    try:
        mode = termios.tcgetattr(handle)
        try:
            yield
        finally:
            mode[3] &= ~termios.ECHO  # an echo would be a write
            with suppress(termios.error):
                termios.tcsetattr(handle, termios.TCSANOW, mode)
    except termios.error as error:
        raise OSError("not a serial port") from error
    finally:
        os.close(handle)
