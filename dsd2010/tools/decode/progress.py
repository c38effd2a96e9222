"""A progress bar on stderr, if that is a terminal."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import Progress


@contextlib.contextmanager
def progress_bar(title: str, is_wanted: bool = True) -> Iterator[Callable[[float], None]]:
    """Gives a function that takes the share done."""
    if not (is_wanted and sys.stderr.isatty()):
        yield lambda share: None
        return
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=1)
        yield lambda share: bar.update(task, completed=share)
