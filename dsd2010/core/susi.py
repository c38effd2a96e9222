"""SUSI commands for the sound module (3.7), packed as the line's words: first byte lowest.

A word with bit 0 clear is two commands of two bytes, which the line repeats until the next such word.
A word with bit 0 set is one command of three bytes, sent once, with a window for the acknowledge.
"""

from dsd2010.core.compat import const

# Functions
RUNNING = const(0x01)  # F1: unlocks, runs, and locks when it goes off
HOOTER = const(0x02)  # F2
HORN = const(0x04)  # F3

VOLUME_CV = const(902)
BRAKE_CVS = (924, 936)  # older and newer modules; 255 keeps their brakes from squealing

_SPEED = const(0x24)
_FUNCTIONS = const(0x60)
_WRITE_CV = const(0x7F)
_FIRST_CV = const(897)


def state_word(functions: int, speed: int) -> int:
    """The functions go last, which keeps the word a small integer."""
    return _SPEED | (speed & 0x7F) << 8 | _FUNCTIONS << 16 | functions << 24


def cv_word(cv: int, value: int) -> int:
    return _WRITE_CV | (0x80 | cv - _FIRST_CV) << 8 | value << 16
