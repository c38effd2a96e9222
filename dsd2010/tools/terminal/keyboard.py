"""Lines from a user or a pipe, for a loop that must not wait for them."""

import queue
import threading
from collections.abc import Iterable

_READ_AHEAD = 100


class Keyboard:
    def __init__(self, lines: Iterable[str]) -> None:
        self._lines: queue.Queue[str | None] = queue.Queue(_READ_AHEAD)
        self._has_ended = False
        threading.Thread(target=self._read, args=(lines,), daemon=True).start()

    def take(self) -> str | None:
        """The next line without its comment; empty if none waits; None after the last."""
        if self._has_ended:
            return None
        try:
            line = self._lines.get_nowait()
        except queue.Empty:
            return ""
        self._has_ended = line is None
        return line

    def _read(self, lines: Iterable[str]) -> None:
        try:
            for line in lines:
                for part in line.removeprefix("\ufeff").split("\r"):
                    if text := part.partition("#")[0].strip():
                        self._lines.put(text)
        finally:
            self._lines.put(None)
