"""Finds the serial port of the one Pico that is plugged in."""

from collections.abc import Iterable

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from dsd2010.tools.client.finder import runs_micropython
from dsd2010.tools.errors import UserError
from dsd2010.tools.flash import advice, bootsel


def find_port() -> str:
    usb_ports = [port for port in sorted(list_ports.comports()) if port.vid is not None]
    boards = [port for port in usb_ports if runs_micropython(port)]
    # Even beside a board that could be flashed: the one in BOOTSEL mode may be the one that is meant.
    if bootsel.is_any_in_bootsel():
        other = f"\nTo use another board, {advice.NAME_PORT}:{_listing(boards)}" if boards else ""
        raise UserError(advice.IN_BOOTSEL + other)
    if len(boards) > 1:
        raise UserError(
            f"Several boards are plugged in. Unplug all but one, or {advice.NAME_PORT}:{_listing(boards)}"
        )
    if not boards:
        other = f"\nIf it is one of these, {advice.NAME_PORT}:{_listing(usb_ports)}" if usb_ports else ""
        raise UserError(
            "No Pico with MicroPython found. Plug it in with a USB cable that carries data; "
            f"some only charge. If it has no MicroPython yet, {advice.INSTALL}.{other}"
        )
    return boards[0].device


def _listing(ports: Iterable[ListPortInfo]) -> str:
    return "".join(
        f"\n  {port.device}  {port.description}, serial number {port.serial_number or 'unknown'}"
        for port in ports
    )
