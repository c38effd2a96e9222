"""The frames of the SFR Multibus controller's RS232 port, as far as the pit needs them."""

from dsd2010.core.compat import const

BAUDS = (9600, 19200, 38400)
FRAME_SIZE = const(20)  # a command, 18 bytes and the XOR of those
RESYNC_MS = const(500)  # after a longer pause the controller drops a part of a command
GAP_MS = const(34)  # it serves 30 commands a second, whichever panel it shows
ROUND_TRIP_MS = const(200)  # a Multibus cycle to a throttle, and one back

ERROR = const(0)
DRIVE = const(2)
STATUS = const(3)

# In DRIVE. Each is a byte that enables, followed by the value.
SET_TARGET = const(2)
SET_ACTUAL = const(4)
SET_LIMIT = const(6)

# In the reply to STATUS
STATE = const(2)
TARGET = const(5)
ACTUAL = const(6)
LIMIT = const(7)

# STATE
ABSENT = const(0)
DRIVING = const(1)
COUPLED = const(2)


def begin(frame: bytearray, command: int, address: int) -> None:
    frame[0] = command
    frame[1] = address
    for index in range(2, FRAME_SIZE):
        frame[index] = 0


def enable(frame: bytearray, field: int, value: int) -> None:
    frame[field] = 1
    frame[field + 1] = value


def seal(frame: bytearray) -> None:
    frame[FRAME_SIZE - 1] ^= _xor(frame)


def is_sound(frame: "bytes | bytearray") -> bool:
    return len(frame) == FRAME_SIZE and not _xor(frame)


def _xor(frame: "bytes | bytearray") -> int:
    result = 0
    for index in range(FRAME_SIZE):
        result ^= frame[index]
    return result
