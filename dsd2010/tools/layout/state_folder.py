"""The boards' flash and the bridge's true angle, kept in a folder. docs/simulator.md gives the format."""

import fcntl
import os
from pathlib import Path
from typing import Self

from dsd2010.core import bridge_cells, store
from dsd2010.tools.errors import UserError
from dsd2010.tools.layout import angle_file
from dsd2010.tools.sim.model.turntable import Turntable

_SAVE_EVERY_DEGREES = 0.5


class StateFolder:
    """A `Files` port. Entering it locks the folder and puts `turntable` where it was left."""

    def __init__(self, path: Path, turntable: Turntable) -> None:
        self._path = path
        self._flash = path / store.FOLDER
        self._angle_path = path / angle_file.NAME
        self._turntable = turntable
        self._lock = -1
        self._saved: tuple[float, int] | None = None
        self._failure: OSError | None = None

    def __enter__(self) -> Self:
        try:
            self._flash.mkdir(parents=True, exist_ok=True)
            self._lock = os.open(self._path / "lock", os.O_RDWR | os.O_CREAT, 0o666)
            try:
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                self._load_angle()
            except BaseException:
                os.close(self._lock)
                raise
        except BlockingIOError as error:
            raise UserError(
                f"{self._path} is in use by another dsd sim. Stop that or choose another --state."
            ) from error
        except OSError as error:
            raise self._unusable(error) from error
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        try:
            if not error_type:
                self._keep_angle()
        finally:
            os.close(self._lock)

    def read(self, name: str) -> bytes:
        try:
            return (self._flash / name).read_bytes()
        except FileNotFoundError:
            return b""

    def write(self, name: str, data: bytes) -> None:
        try:
            self._save_angle()  # first, so that flash never names a place that the stored bridge is not at
            _write_whole(self._flash / name, data)
        except OSError as error:
            self._failure = error  # the firmware only counts it; the user hears of it after this slice
            raise

    def follow_bridge(self) -> None:
        """Call often. Raises UserError once anything could not be saved."""
        turntable = self._turntable
        is_near = self._saved and abs(turntable.angle - self._saved[0]) < _SAVE_EVERY_DEGREES
        if self._failure or turntable.is_at_rest or not is_near:
            self._keep_angle()

    def _keep_angle(self) -> None:
        try:
            self._save_angle()
        except OSError as error:
            self._failure = error
        if self._failure:
            raise self._unusable(self._failure) from self._failure

    def _load_angle(self) -> None:
        turntable = self._turntable
        if self._angle_path.exists():
            turntable.angle, turntable.positions = self._saved = angle_file.load(self._angle_path)
        elif any(self._flash.glob(f"{bridge_cells.TABLE.board}.?")):
            raise UserError(
                f"{self._angle_path} is missing, but the bridge's flash is there. "
                "Put it back, or choose another --state to start afresh."
            )

    def _save_angle(self) -> None:
        current = (self._turntable.angle, self._turntable.positions)
        if current != self._saved:
            _write_whole(self._angle_path, angle_file.encode(*current))
            self._saved = current

    def _unusable(self, error: OSError) -> UserError:
        return UserError(
            f"Cannot keep the state in {self._path}: {error.strerror} ({error.filename or 'while writing'}). "
            "Mend that or choose another --state."
        )


def _write_whole(path: Path, data: bytes) -> None:
    """A kill leaves the old contents or the new, never a part."""
    draft = path.with_name(path.name + ".new")
    draft.write_bytes(data)
    draft.replace(path)
