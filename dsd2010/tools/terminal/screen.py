"""Whether the output can show a live view."""

import sys

from rich.console import Console


def can_draw() -> bool:
    return bool(sys.stdout) and sys.stdout.isatty() and Console().is_interactive
