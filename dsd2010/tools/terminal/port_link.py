"""A symlink that gives a pseudo-terminal a name of the user's choice."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dsd2010.tools.errors import UserError


@contextmanager
def port_link(path: Path, device: str) -> Iterator[None]:
    try:
        if path.is_symlink():
            _remove_if_stale(path, device)
        path.symlink_to(device)
    except FileExistsError as error:
        raise UserError(f"{path} exists and is not a link. Remove it or choose another path.") from error
    except OSError as error:
        raise UserError(f"Cannot make the link {path}: {error.strerror}. Choose another path.") from error
    try:
        yield
    finally:
        with suppress(OSError):
            if os.readlink(path) == device:
                path.unlink()


def _remove_if_stale(path: Path, device: str) -> None:
    target = os.readlink(path)
    if path.exists():
        if target.rstrip("0123456789") != device.rstrip("0123456789"):
            raise UserError(f"{path} is a link to {target}. Remove it or choose another path.")
        # Terminals' numbers are reused: one that is younger than the link is not the link's own.
        if path.stat().st_ctime_ns <= path.lstat().st_mtime_ns:
            raise UserError(
                f"{path} leads to {target}, which is in use, perhaps by another dsd sim. "
                "Stop that, remove the link or choose another path."
            )
    path.unlink()
