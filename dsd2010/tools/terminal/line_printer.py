"""Prints lines without ever holding up the table."""

import os
import select
from typing import TextIO


class LinePrinter:
    """Lines for which a full pipe has no room are dropped and counted."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self._dropped = 0
        self.is_cut_off = False

    def print(self, text: str) -> None:
        if not self._stream:
            return
        try:
            if not select.select([], [self._stream], [], 0)[1]:
                self._dropped += 1
                return
            if self._dropped:
                text = f"({self._dropped} lines were dropped while nobody read)\n{text}"
                self._dropped = 0
            # Past Python's buffer, which would complain of a closed pipe once more at exit.
            os.write(self._stream.fileno(), f"{text}\n".encode(self._stream.encoding, "backslashreplace"))
        except OSError:
            self.is_cut_off = True
