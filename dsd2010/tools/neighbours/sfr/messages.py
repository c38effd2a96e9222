"""What the controller's commands and replies carry, beyond what the pit needs of them."""

from dataclasses import astuple, dataclass
from enum import IntEnum
from typing import Self

from dsd2010.core import sfr

THROTTLES = range(1, 17)
BYTE = range(256)
RAMP_SECONDS = range(91)  # while driving; a vehicle's own may be longer


class Command(IntEnum):
    ERROR = sfr.ERROR
    CONTROL = 1
    DRIVE = sfr.DRIVE
    STATUS = sfr.STATUS
    STOP = 8
    CONTROLLER_STATUS = 9
    WRITE_VEHICLE = 10
    READ_VEHICLE = 11
    WRITE_TRACK = 12
    READ_TRACK = 13
    WRITE_THROTTLE = 14
    READ_THROTTLE = 15


class Function(IntEnum):
    """Of `Command.CONTROL`."""

    SELECT = 0
    COUPLE = 1
    TAKE_OVER = 2
    HAND_OVER = 3
    UNCOUPLE = 4


class Error(IntEnum):
    INTERNAL = 0
    CHECKSUM = 1
    NOT_ALLOWED = 2


class State(IntEnum):
    """The numbers 0 and 4 to 6 were in a lost figure."""

    ABSENT = sfr.ABSENT
    DRIVING = sfr.DRIVING
    COUPLED = sfr.COUPLED
    SELECTING = 3
    COUPLING = 4
    TAKING_OVER = 5
    HANDING_OVER = 6
    LOADING = 7


class Fault(IntEnum):
    NONE = 0
    OVERHEATED = 1
    THROTTLE_STOP = 2
    CONTROLLER_STOP = 3
    CUT_OFF = 4
    OVERCURRENT = 5


def frame(data: bytes, time: int = 0) -> bytes:
    """`data` begins with the command. `time` is a reply's 19th byte."""
    whole = bytearray(data.ljust(sfr.FRAME_SIZE - 2, b"\0")) + bytes((time, 0))
    sfr.seal(whole)
    return bytes(whole)


def clamp(value: int, allowed: range) -> int:
    return min(max(value, allowed[0]), allowed[-1])


@dataclass(frozen=True)
class Drive:
    """What is None stays as it is. The fields are in the order of the frame."""

    target: int | None = None
    actual: int | None = None
    limit: int | None = None
    direction: int | None = None  # 1 is left
    acceleration_s: int | None = None
    braking_s: int | None = None

    def encode(self) -> bytes:
        return bytes(byte for value in astuple(self) for byte in (value is not None, value or 0))

    @classmethod
    def decode(cls, data: bytes) -> Self:
        return cls(*(data[at + 1] if data[at] else None for at in range(0, 12, 2)))


@dataclass(frozen=True)
class ThrottleStatus:
    """The fields are in the order of the frame."""

    address: int
    state: int
    fault: int
    direction: int
    target: int
    actual: int
    limit: int
    max_decivolts: int
    acceleration_s: int
    braking_s: int
    vehicle: int
    track: int
    leader: int  # the throttle to which it is, or last was, coupled
    followed: int  # 128 if another is coupled to it
    scale: int  # 0: 12 V; 1: 14 V
    minor_version: int
    major_version: int

    def encode(self) -> bytes:
        return bytes(astuple(self))

    @classmethod
    def decode(cls, data: bytes) -> Self:
        return cls(*data[:17])


@dataclass(frozen=True)
class Summary:
    """One throttle's byte in the status of all."""

    state: int
    leader: int | None
    is_followed: bool

    def encode(self) -> int:
        return self.state | (self.leader or 1) - 1 << 3 | self.is_followed << 7

    @classmethod
    def decode(cls, byte: int) -> Self:
        state = byte & 7
        return cls(state, (byte >> 3 & 15) + 1 if state == State.COUPLED else None, byte >= 0x80)


@dataclass(frozen=True)
class ControllerStatus:
    is_stopped: bool
    throttle_count: int  # 8 or 16, by the Multibus mode
    scale: int
    minor_version: int
    major_version: int

    def encode(self) -> bytes:
        tail = (self.throttle_count == 16, self.scale, self.minor_version, self.major_version)
        return bytes((0, 0, self.is_stopped)) + bytes(10) + bytes(tail)

    @classmethod
    def decode(cls, data: bytes) -> Self:
        return cls(bool(data[2]), 16 if data[13] else 8, *data[14:17])
