"""What the pit last heard from the bridge."""

from dsd2010.core import fast_wire, wire_frames
from dsd2010.core.compat import const
from dsd2010.core.counters import BAD_POSITIONS, Counters
from dsd2010.core.registers import (
    F_ASTRAY,
    F_CAN_HOME,
    F_CONTACTS,
    F_DONE,
    F_ERR_RESET,
    F_TURN_ACTIVE,
    STANDARD_POSITIONS,
)

# Each reader has a byte of its own in `closings`, named by its shift. A PC port's is 8 times its number.
FEEDBACK_READER = const(16)
_TO_ALL_READERS = const(0x010101)

# The registers that together say whether the bridge is aligned
_FLAGS = const(1)
_ERRORS = const(2)
_POSITION = const(4)
_ALL = const(7)


class BridgeStatus:
    def __init__(self, counters: Counters) -> None:
        self._counters = counters
        self._missed = _ALL  # registers of which a change may have been lost on the wire
        self._outdated = _ALL  # those of them that must be heard before the rest makes sense
        self.position_count = STANDARD_POSITIONS
        self.flags = 0
        self.closings = 0  # contacts that have closed, until a reader has passed that on
        self.errors = 0
        self.position = 0  # until the first report
        self.sensor = 0
        self.current = 0
        self.is_position_fresh = False  # heard since it could last have changed
        self.is_done_early = False  # F_DONE has come, but the position before it may have been lost
        self.is_silent = False
        self.is_version_known = False
        self.can_say = False  # whether it is aligned
        self.has_other_count = False  # of positions

    def is_active(self) -> bool:
        return self.flags & F_TURN_ACTIVE != 0

    def can_home(self) -> bool:
        return self.errors & F_ERR_RESET != 0 and self.flags & F_CAN_HOME != 0

    def is_report_whole(self) -> bool:
        """The documented mode brings one register at a time. After a lost frame, they may not fit."""
        return self.is_version_known and not self._outdated

    def outdate(self) -> None:
        """The bridge may have changed since it was heard."""
        self._missed = self._outdated = _ALL

    def miss_frame(self) -> None:
        self._missed = _ALL
        if self._outdated:
            self.flags &= ~F_DONE  # it may be turning again

    def hear(self, identifier: int, contents: int) -> bool:
        """False if the identifier is no status."""
        if identifier == wire_frames.FLAGS_02:
            if (self.flags | contents) & F_TURN_ACTIVE:
                self.is_position_fresh = False
            self._note(_FLAGS, (self.flags ^ contents) & (F_TURN_ACTIVE | F_ASTRAY))
            if contents & ~self.flags & F_DONE:
                self.is_done_early = self._outdated & _POSITION != 0
            self._hear_flags(contents)
        elif identifier == wire_frames.ERRORS:
            self._note(_ERRORS, self.errors ^ contents)
            self.errors = contents
        elif identifier == wire_frames.POSITION:
            self._note(_POSITION, self.position ^ contents)
            self._hear_position(contents)
        elif identifier == wire_frames.SENSOR:
            self.sensor = contents
        elif identifier == wire_frames.CURRENT:
            self.current = contents
        else:
            return False
        return True

    def hear_all(self, payload: bytearray) -> None:
        self._missed = self._outdated = 0
        if payload[fast_wire.FLAGS_02] != self.flags:
            self._hear_flags(payload[fast_wire.FLAGS_02])
        self.errors = payload[fast_wire.ERRORS]
        self.sensor = payload[fast_wire.SENSOR]
        self.current = payload[fast_wire.CURRENT]
        self._hear_position(payload[fast_wire.POSITION])

    def _note(self, register: int, changes: int) -> None:
        self._missed &= ~register
        self._outdated = self._missed if changes else self._outdated & ~register

    def _hear_flags(self, flags: int) -> None:
        self.closings |= (flags & ~self.flags & F_CONTACTS) * _TO_ALL_READERS
        self.flags = flags

    def _hear_position(self, position: int) -> None:
        self.is_position_fresh = 1 <= position <= self.position_count
        if self.is_position_fresh:
            self.position = position
            self.is_done_early = False
        else:
            self._outdated |= _POSITION
            self._counters.add(BAD_POSITIONS)
