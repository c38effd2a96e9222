"""Advice that several messages share."""

from dsd2010.tools.flash.bootsel import DRIVE_NAME

_COPY_IMAGE = (
    f"copy the .uf2 file from https://micropython.org/download/RPI_PICO/ onto the drive {DRIVE_NAME}"
)

INSTALL = f"hold its BOOTSEL button while plugging it in, {_COPY_IMAGE}, and try again"
IN_BOOTSEL = (
    "A Pico is in BOOTSEL mode. If it has MicroPython, plug it in again without holding the button. "
    f"If not, {_COPY_IMAGE}. Then try again."
)
NAME_PORT = "name its port with PORT= (make) or --port (dsd)"
