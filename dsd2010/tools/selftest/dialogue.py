"""The user's side of the self-test. The board is kept busy while they think."""

import os
import queue
import shutil
import sys
import threading
from collections.abc import Callable, Iterable, Iterator

_LOOK_S = 0.1


class Quit(Exception):
    """The user has had enough."""


class Dialogue:
    """At the end of `lines`, every step passes on at once and every question is answered with no."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._lines: queue.Queue[str | None] = queue.Queue()
        self._has_ended = False
        threading.Thread(target=self._read, args=(lines,), daemon=True).start()

    def say(self, text: str) -> None:
        print(text, flush=True)

    def watch(self, look: Callable[[], str | None]) -> str:
        """Show what `look` returns, at least once and whenever it changes, until a line is entered."""
        shown = None
        while True:
            if (seen := look()) and seen != shown:
                self._show(seen, is_first=shown is None)
                shown = seen
            try:
                line = None if self._has_ended else self._lines.get(timeout=_LOOK_S)
            except queue.Empty:
                continue
            self._has_ended = line is None
            answer = (line or "").strip().lower()
            if answer in ("q", "quit"):
                raise Quit
            return answer

    def agrees(self, question: str, meanwhile: Callable[[], None]) -> bool:
        self.say(f"  {question} [y/N]")
        is_agreed = self.watch(meanwhile) in ("y", "yes")
        if not is_agreed:
            self.say("  Skipped.")
        return is_agreed

    def _show(self, text: str, is_first: bool) -> None:
        is_windows_console = sys.platform == "win32" and "WT_SESSION" not in os.environ  # has no escapes
        if sys.stdout.isatty() and not is_windows_console:
            over_the_last = "" if is_first else "\x1b[F\x1b[K"
            self.say(over_the_last + f"  {text}"[: shutil.get_terminal_size().columns - 1])
        else:
            self.say(f"  {text}")

    def _read(self, lines: Iterable[str]) -> None:
        try:
            for line in lines:
                self._lines.put(line)
        finally:
            self._lines.put(None)


def typed_lines() -> Iterator[str]:
    """Unbuffered: Python aborts at exit if a thread still waits inside `sys.stdin`."""
    try:
        with open(0, "rb", buffering=0, closefd=False) as keyboard:
            for line in keyboard:
                yield line.decode(errors="replace")
    except OSError:
        return
