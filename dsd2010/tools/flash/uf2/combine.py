"""Joins a MicroPython image and a filesystem."""

from collections.abc import Mapping

from littlefs import LittleFSError

from dsd2010.tools.flash import filesystem, requirements
from dsd2010.tools.flash.uf2 import blocks
from dsd2010.tools.flash.uf2.binary_info import filesystem_range, version


def combine(micropython: bytes, files: Mapping[str, bytes]) -> bytes:
    """A ValueError says why the image will not do."""
    pages = blocks.decode(micropython)
    place = filesystem_range(pages)
    if (release := version(pages)) and release < requirements.OLDEST_VERSION:
        raise ValueError(requirements.too_old(release))
    if any(address in place for address in pages):
        raise ValueError("it already holds files")
    try:
        flash = filesystem.pack(files, len(place))
    except LittleFSError as error:
        raise ValueError(f"the firmware does not fit its filesystem of {len(place) // 1024} KiB") from error
    # The empty blocks too: littlefs keeps a folder in two blocks and believes the higher revision,
    # which could be one that an earlier filesystem left there.
    for offset in range(0, len(flash), blocks.PAGE_SIZE):
        pages[place.start + offset] = bytes(flash[offset : offset + blocks.PAGE_SIZE])
    return blocks.encode(pages)
