"""A raw pseudo-terminal that never blocks, and whose clients come and go."""

import errno
import os
import select
import sys
import termios
import time
import tty
from contextlib import suppress
from typing import Self

from dsd2010.tools.errors import UserError

_STALE_AFTER_S = 1.0


class PseudoTerminal:
    """Linux tells when no client has the port open. Elsewhere, what lies unread is dropped by age."""

    def __init__(self, sees_hang_up: bool = sys.platform == "linux") -> None:
        try:
            self._master, slave = os.openpty()
        except OSError as error:
            raise UserError(f"Cannot open a pseudo-terminal: {error.strerror}.") from error
        self.name = os.ttyname(slave)
        tty.setraw(slave)
        self._raw_mode = termios.tcgetattr(slave)
        os.set_blocking(self._master, False)
        self._held_slave = None if sees_hang_up else slave
        if sees_hang_up:
            os.close(slave)
        self._has_sent = False
        self._all_read_at = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._master)
        if self._held_slave is not None:
            os.close(self._held_slave)

    def read(self, limit: int) -> bytes | None:
        """What clients have written; None once that is used up and the last of them has left."""
        try:
            return os.read(self._master, limit)
        except BlockingIOError:
            return b""
        except OSError as error:
            if error.errno == errno.EIO:
                return None
            raise

    def write(self, data: bytes) -> None:
        """As on a real line, what nobody takes is lost. Call it regularly, with no data too."""
        if self._held_slave is not None:
            self._drop_stale(self._held_slave)
        elif self._is_hung_up():
            self._tidy_up()
            return
        if data:
            self._has_sent = True
            with suppress(OSError):
                os.write(self._master, data)

    def _is_hung_up(self) -> bool:
        poller = select.poll()
        poller.register(self._master, select.POLLHUP)
        return bool(poller.poll(0))

    def _tidy_up(self) -> None:
        """The next client must not inherit the last one's unread bytes or its mode."""
        with suppress(OSError, termios.error):
            if termios.tcgetattr(self._master) != self._raw_mode:
                termios.tcsetattr(self._master, termios.TCSANOW, self._raw_mode)
            if self._has_sent:
                self._has_sent = False
                slave = os.open(self.name, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
                try:
                    termios.tcflush(slave, termios.TCIFLUSH)
                finally:
                    os.close(slave)

    def _drop_stale(self, slave: int) -> None:
        now = time.monotonic()
        if not select.select([slave], [], [], 0)[0]:
            self._all_read_at = now
        elif now - self._all_read_at > _STALE_AFTER_S:
            termios.tcflush(slave, termios.TCIFLUSH)
            self._all_read_at = now
