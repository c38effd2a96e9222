"""OM32 modules on a PC's serial port."""

import sys

import serial

from dsd2010.tools.errors import UserError

_STUCK_S = 3.0

if sys.platform == "win32":
    _FAILURES = (OSError, ValueError)
else:
    import termios

    _FAILURES = (OSError, ValueError, termios.error)


def send(port_name: str, baud: int, data: bytes) -> None:
    try:
        with serial.Serial(port_name, baud, write_timeout=_STUCK_S) as port:
            # Apart from opening: a pseudo-terminal that is set to odd parity already refuses it.
            port.parity = serial.PARITY_ODD
            port.write(data)
            port.flush()
    except _FAILURES as error:
        raise UserError(
            f"Cannot send on {port_name}: {error}. Name the modules' port with --port."
        ) from error
