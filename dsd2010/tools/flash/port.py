"""Opens a serial port for mpremote, or says why it cannot be opened."""

import errno
import sys
from typing import Any

import serial
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash import advice, bootsel

TIMEOUT_S = 10  # of silence; mpremote's own limit


def open_transport(port: str) -> Any:
    try:
        transport = SerialTransport(port, timeout=TIMEOUT_S)
    except (TransportError, ValueError) as error:
        raise UserError(_why_not(port)) from error
    transport.serial.write_timeout = TIMEOUT_S
    # On a pseudo-terminal that never falls silent, mpremote would wait for its prompt for ever.
    transport.is_pty = False
    return transport


def _why_not(port: str) -> str:
    # mpremote keeps the cause to itself, so try once more.
    try:
        serial.Serial(port, exclusive=True).close()
    except OSError as error:
        return explain(port, error, sys.platform)
    return f"{port} was busy for a moment. Try again."


def explain(port: str, error: OSError, platform: str) -> str:
    # On Windows pyserial gives the cause only as text, and a port in use denies access.
    is_windows = platform == "win32"
    if error.errno in (errno.EBUSY, errno.EAGAIN) or (is_windows and "PermissionError" in str(error)):
        return (
            f"{port} is busy. Close the program that has it open (Thonny, mpremote, a terminal) "
            "and try again."
        )
    if error.errno in (errno.EACCES, errno.EPERM):
        return (
            f"You have no permission to use {port}. Join the group that `ls -l {port}` shows, "
            "usually with `sudo usermod -aG dialout $USER`, and log in again."
        )
    if error.errno == errno.ENOENT or (is_windows and "FileNotFoundError" in str(error)):
        remedy = "Plug the Pico in and check the name, or leave the port out to have it found."
        return f"{port} does not exist. {advice.IN_BOOTSEL if bootsel.is_any_in_bootsel() else remedy}"
    return (
        f"{port} does not open as a serial port: {error}. Check the name, or leave it out to have it found."
    )
