"""Tells a new key press from the copies of it that a command station sends."""

from array import array

from dsd2010.core.compat import const
from dsd2010.core.ticks import ticks_diff

NEW_PRESS_AFTER_MS = const(400)
_REMEMBERED = const(8)  # stations interleave the copies of several presses
_UNUSED = const(-1)


class KeyPresses:
    """The latest comes first, so the address that is forgotten is the one unheard for longest."""

    def __init__(self) -> None:
        self._commands = array("i", [_UNUSED] * _REMEMBERED)
        self._heard_at = array("i", [0] * _REMEMBERED)

    def is_new(self, command: int, now: int) -> bool:
        """The other colour of an address is a new press at once, and ends the one before."""
        index = self._place_of(command)
        is_copy = (
            self._commands[index] == command
            and 0 <= ticks_diff(now, self._heard_at[index]) < NEW_PRESS_AFTER_MS
        )
        while index:
            self._commands[index] = self._commands[index - 1]
            self._heard_at[index] = self._heard_at[index - 1]
            index -= 1
        self._commands[0] = command
        self._heard_at[0] = now
        return not is_copy

    def _place_of(self, command: int) -> int:
        for index in range(_REMEMBERED):
            if self._commands[index] | 1 == command | 1:
                return index
        return _REMEMBERED - 1
