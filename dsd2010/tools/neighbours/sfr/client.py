"""Every command of the Multibus controller. Each returns the values as the controller corrected them."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

import serial

from dsd2010.core import sfr
from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.sfr.messages import (
    THROTTLES,
    Command,
    ControllerStatus,
    Drive,
    Error,
    Function,
    Summary,
    ThrottleStatus,
    frame,
)
from dsd2010.tools.neighbours.sfr.tables import Entry, Table
from dsd2010.tools.neighbours.sfr.words import ERRORS

DEFAULT_BAUD = sfr.BAUDS[-1]
USUAL_RATE = 30  # commands a second
TOP_RATE = 40  # while the controller shows its RS232 panel

_REPLY_S = 0.6  # longer than the pause after which the controller drops a part of a command
_TRIES = 3


class Port(Protocol):
    """As pyserial's. `read` gives up after `_REPLY_S`."""

    def write(self, data: bytes, /) -> int | None: ...

    def read(self, size: int, /) -> bytes: ...

    @property
    def in_waiting(self) -> int: ...


class NoReplyError(UserError):
    """Nothing came back, or nothing sound."""


class ErrorReply(UserError):
    def __init__(self, code: int) -> None:
        super().__init__(f"The controller reports: {ERRORS.get(code, f'unknown error {code}')}.")
        self.code = code


class Client:
    def __init__(
        self,
        port: Port,
        rate: int = USUAL_RATE,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._port = port
        self._gap_s = 1 / rate
        self._clock = clock
        self._sleep = sleep
        self._free_at = 0.0

    def control(
        self, address: int, function: Function, value: int = 0, direction: int | None = 0
    ) -> tuple[int, int | None]:
        """`value` is a vehicle, throttle or track. For COUPLE, a `direction` of None is the other's."""
        data = bytes((function, value, direction or 0, direction is None))
        reply = self._ask(Command.CONTROL, _checked(address, THROTTLES, "throttle"), data)
        return reply[2], None if function == Function.COUPLE and reply[4] else reply[3]

    def drive(self, address: int, order: Drive) -> Drive:
        reply = self._ask(Command.DRIVE, _checked(address, THROTTLES, "throttle"), order.encode())
        return Drive.decode(reply[1:])

    def status(self, address: int) -> ThrottleStatus:
        return ThrottleStatus.decode(self._ask(Command.STATUS, _checked(address, THROTTLES, "throttle")))

    def summaries(self) -> dict[int, Summary]:
        reply = self._ask(Command.STATUS, 0)
        return {address: Summary.decode(reply[address]) for address in THROTTLES}

    def set_stop(self, is_stopped: bool) -> None:
        self._ask(Command.STOP, 1, bytes((is_stopped,)))

    def controller_status(self) -> ControllerStatus:
        return ControllerStatus.decode(self._ask(Command.CONTROLLER_STATUS, 0))

    def read(self, table: Table, number: int) -> Entry:
        return table.decode(self._ask(table.read, _checked(number, table.numbers, table.key))[1:])

    def write(self, table: Table, number: int, entry: Entry) -> Entry:
        reply = self._ask(table.write, _checked(number, table.numbers, table.key), table.encode(entry))
        return table.decode(reply[1:])

    def _ask(self, command: Command, subject: int, data: bytes = b"") -> bytes:
        """The reply, from its second byte on."""
        request = frame(bytes((command, subject)) + data)
        for _ in range(_TRIES - 1):
            try:
                return self._exchange(request)
            except ErrorReply as error:
                may_pass = error.code == Error.INTERNAL and command != Command.CONTROL
                if not (may_pass or error.code == Error.CHECKSUM):
                    raise
            except NoReplyError as error:
                if command == Command.CONTROL:  # a second copy would not act as the first
                    raise NoReplyError(f"{error} The command may have acted: look at the status.") from error
        return self._exchange(request)

    def _exchange(self, request: bytes) -> bytes:
        self._sleep(max(self._free_at - self._clock(), 0))
        sent_at = self._clock()
        self._free_at = sent_at + _REPLY_S  # unless a good reply shows that both are in step
        try:
            self._port.read(self._port.in_waiting)  # what is left of a late or damaged reply
            self._port.write(request)
            reply = self._port.read(sfr.FRAME_SIZE)
        except OSError as error:
            raise UserError(f"Lost the controller's port: {error}") from error
        if not reply:
            raise NoReplyError(
                "The controller does not answer. Check the cable and --baud; "
                "it is also silent while it shows a configuration menu or an error."
            )
        if sfr.is_sound(reply) and reply[0] == Command.ERROR:
            if reply[1] == Error.NOT_ALLOWED:
                self._free_at = sent_at + self._gap_s
            raise ErrorReply(reply[1])
        echoed = 1 if request[0] == Command.CONTROLLER_STATUS else 2
        if not sfr.is_sound(reply) or reply[:echoed] != request[:echoed]:
            raise NoReplyError("What comes back is not the controller's reply. Check --port and --baud.")
        self._free_at = sent_at + self._gap_s
        return reply[1:]


@contextmanager
def open_controller(name: str, baud: int = DEFAULT_BAUD, rate: int = USUAL_RATE) -> Iterator[Client]:
    try:
        port = serial.Serial(name, baud, timeout=_REPLY_S, write_timeout=_REPLY_S, exclusive=True)
    except (OSError, ValueError) as error:
        raise UserError(f"Cannot open {name}: {error}. Name the controller's port with --port.") from error
    with port:
        yield Client(port, rate)


def _checked(number: int, allowed: range, what: str) -> int:
    """The controller would correct a wrong number, and so act on another."""
    if number not in allowed:
        raise UserError(f"There is no {what} {number}. They count from {allowed[0]} to {allowed[-1]}.")
    return number
