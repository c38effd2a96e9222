"""MicroPython's littlefs, as the bytes that it takes up in flash."""

from collections.abc import Mapping

from littlefs import LittleFS, UserContext

BLOCK_SIZE = 4096

_OLDEST_DISK_VERSION = 0x00020000  # MicroPython raises it when it writes


def pack(files: Mapping[str, bytes], size: int) -> bytearray:
    """A new filesystem of `size` bytes. What it does not use is erased flash."""
    flash = bytearray(b"\xff" * size)
    filesystem = _open(flash, _OLDEST_DISK_VERSION)
    filesystem.format()
    filesystem.mount()
    for path, data in files.items():
        if "/" in path:
            filesystem.makedirs(path.rpartition("/")[0], exist_ok=True)
        with filesystem.open(path, "wb") as file:
            file.write(data)
    filesystem.unmount()
    return flash


def unpack(flash: bytearray) -> dict[str, bytes]:
    filesystem = _open(flash)
    filesystem.mount()
    found = {}
    for folder, _, names in filesystem.walk("/"):
        for name in names:
            path = f"{folder}/{name}".lstrip("/")
            with filesystem.open(path, "rb") as file:
                found[path] = file.read()
    return found


def _open(flash: bytearray, disk_version: int = 0) -> LittleFS:
    return LittleFS(
        context=UserContext(buffer=flash),
        mount=False,
        block_size=BLOCK_SIZE,
        block_count=len(flash) // BLOCK_SIZE,
        prog_size=256,
        disk_version=disk_version,
    )
