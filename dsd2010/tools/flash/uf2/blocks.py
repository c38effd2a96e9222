"""UF2 files as the RP2040's boot ROM takes them."""

import struct
from collections.abc import Mapping

FLASH_START = 0x10000000
FLASH_END = 0x11000000
PAGE_SIZE = 256
SECTOR_SIZE = 4096

Pages = dict[int, bytes]  # by address

_BLOCK = struct.Struct("<8I476sI")
_MAGIC = (0x0A324655, 0x9E5D5157, 0x0AB16F30)
_NOT_FOR_FLASH = 0x0001
_HAS_FAMILY = 0x2000
_RP2040 = 0xE48BFF56
_ERASED_PAGE = b"\xff" * PAGE_SIZE


def decode(uf2: bytes) -> Pages:
    """What an RP2040 would write to flash. A ValueError says what is wrong with the file."""
    if len(uf2) % _BLOCK.size:
        raise ValueError("it is cut short")
    pages: Pages = {}
    expected = 0
    for first, second, flags, address, size, _, total, family, data, last in _BLOCK.iter_unpack(uf2):
        if (first, second, last) != _MAGIC:
            raise ValueError("it is damaged")
        if flags & (_HAS_FAMILY | _NOT_FOR_FLASH) != _HAS_FAMILY or family != _RP2040:
            continue
        if size != PAGE_SIZE or address % PAGE_SIZE or not FLASH_START <= address < FLASH_END:
            raise ValueError("it does not consist of whole pages of flash")
        pages[address] = data[:PAGE_SIZE]
        expected = total
    if not pages:
        raise ValueError("it is not for an RP2040")
    if len(pages) < expected:
        raise ValueError("it is cut short")
    return pages


def encode(pages: Mapping[int, bytes]) -> bytes:
    """Fills up every sector that it touches.

    The boot ROM erases one sector for each 16 block numbers, whatever their addresses (erratum
    RP2040-E14), and restarts once it has counted the total.
    """
    sectors = sorted({address - address % SECTOR_SIZE for address in pages})
    addresses = [sector + offset for sector in sectors for offset in range(0, SECTOR_SIZE, PAGE_SIZE)]
    first, second, last = _MAGIC
    blocks = []
    for number, address in enumerate(addresses):
        header = (first, second, _HAS_FAMILY, address, PAGE_SIZE, number, len(addresses), _RP2040)
        blocks.append(_BLOCK.pack(*header, pages.get(address, _ERASED_PAGE), last))
    return b"".join(blocks)
