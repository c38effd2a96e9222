"""A Pico in BOOTSEL mode has no serial port. It shows up as a USB device with a drive."""

import string
import sys
from pathlib import Path

from dsd2010.tools.client.finder import RASPBERRY_PI

DRIVE_NAME = "RPI-RP2"
USB_DEVICES = Path("/sys/bus/usb/devices")

_BOOT_ROM = 0x0003


def is_any_in_bootsel() -> bool:
    return any(map(_is_boot_rom, USB_DEVICES.glob("*"))) or any(map(_is_boot_drive, drives()))


def drives() -> list[Path]:
    """Where macOS and Windows mount it. Linux may not mount it at all, but lists it in USB_DEVICES."""
    if sys.platform == "win32":
        return [Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]]
    return list(Path("/Volumes").glob(f"{DRIVE_NAME}*"))


def _is_boot_rom(device: Path) -> bool:
    return (_text(device / "idVendor"), _text(device / "idProduct")) == (
        f"{RASPBERRY_PI:04x}",
        f"{_BOOT_ROM:04x}",
    )


def _is_boot_drive(drive: Path) -> bool:
    return DRIVE_NAME in _text(drive / "INFO_UF2.TXT")


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""
