"""A MicroPython image's release, and where it keeps its files. It says so in the Pico SDK's "binary info"."""

import re
import struct
from typing import Any

from dsd2010.tools.flash.uf2.blocks import FLASH_END, FLASH_START, PAGE_SIZE, SECTOR_SIZE, Pages

_HEADER = struct.Struct("<5I")  # marker, start and end of a list of pointers, a table, marker
_MARKERS = (0x7188EBF2, 0xE71AA390)
_HEADER_WITHIN = 512  # bytes from the start of flash
_ENTRY = struct.Struct("<H2sIII")  # type, tag, and for a block device: name, address, size
_POINTER = struct.Struct("<I")
_MICROPYTHON_BLOCK_DEVICE = (7, b"MP")
_TEXT_ENTRY = struct.Struct("<H2sII")  # type, tag, what the text is, and its address
_PROGRAM_VERSION = (6, b"RP", 0x11A9BC3A)
_TEXT = struct.Struct("32s")


def version(pages: Pages) -> tuple[int, ...] | None:
    """None if the image does not name a release, as a build outside the source's history may not."""
    for address in _entries(pages):
        *kind, text_address = _read(pages, address, _TEXT_ENTRY)
        if tuple(kind) == _PROGRAM_VERSION:
            (text,) = _read(pages, text_address, _TEXT)
            if found := re.match(rb"v(\d+)\.(\d+)(?:\.(\d+))?", text):
                return tuple(int(number) for number in found.groups() if number)
    return None


def filesystem_range(pages: Pages) -> range:
    """Its addresses. They depend on the flash size and the board that the image was built for."""
    for address in _entries(pages):
        kind, tag, _, start, size = _read(pages, address, _ENTRY)
        is_sectors = size and not start % SECTOR_SIZE and not size % SECTOR_SIZE
        is_in_flash = FLASH_START < start <= FLASH_END - size
        if (kind, tag) == _MICROPYTHON_BLOCK_DEVICE and is_sectors and is_in_flash:
            return range(start, start + size)
    raise ValueError("it does not say where MicroPython keeps its files")


def _entries(pages: Pages) -> list[int]:
    for address in range(FLASH_START, FLASH_START + _HEADER_WITHIN, _POINTER.size):
        first, start, end, _, last = _read(pages, address, _HEADER)
        if (first, last) == _MARKERS and FLASH_START <= start <= end <= max(pages) + PAGE_SIZE:
            return [_read(pages, each, _POINTER)[0] for each in range(start, end, _POINTER.size)]
    return []


def _read(pages: Pages, address: int, layout: struct.Struct) -> tuple[Any, ...]:
    """Zeros where the image has nothing."""
    page, offset = address - address % PAGE_SIZE, address % PAGE_SIZE
    data = b"".join(pages.get(each, bytes(PAGE_SIZE)) for each in (page, page + PAGE_SIZE))
    return layout.unpack_from(data, offset)
