"""Files in a folder of the board's littlefs, where closing a file commits it whole or not at all."""

import errno
import os

from dsd2010.core.store import FOLDER

# littlefs keeps small files inside their folder's blocks. Without a larger file now and then, which
# moves its allocator on, the first block behind the program would get far more than its share of erases.
_SPREAD_EVERY = 32
_SPREAD_SIZE = 600


class FlashFiles:
    def __init__(self) -> None:
        self._writes = 0

    def read(self, name: str) -> bytes:
        try:
            with open(f"/{FOLDER}/{name}", "rb") as file:
                return bytes(file.read())
        except OSError as error:
            if error.errno == errno.ENOENT:
                return b""
            raise

    def write(self, name: str, data: bytes) -> None:
        if FOLDER not in os.listdir("/"):
            os.mkdir(f"/{FOLDER}")
        with open(f"/{FOLDER}/{name}", "wb") as file:
            file.write(data)
        self._writes = (self._writes + 1) % _SPREAD_EVERY
        if not self._writes:
            with open(f"/{FOLDER}/spread", "wb") as file:
                file.write(bytes(_SPREAD_SIZE))
