"""What the pit asks for, and the rules that keep old requests from acting (2.7.1)."""

from dsd2010.core import registers
from dsd2010.core.bridge_cells import AP
from dsd2010.core.compat import const
from dsd2010.core.counters import BAD_POSITIONS, Counters
from dsd2010.core.ticks import ticks_diff
from dsd2010.core.wire_frames import DRIVE_DUTY, DRIVE_RUN

NO_TARGET = const(0)
TARGET_FRESH_MS = const(100)  # one exchange; after a lost frame the pit waits twice as long

_BLOCKED = const(0)
_ARMED = const(1)
_ASKED = const(2)
_GRANTED = const(3)


class Trigger:
    """A level that the pit repeats. It acts once each time that it is seen to rise."""

    def __init__(self) -> None:
        self._state = _BLOCKED
        self.is_asked = False
        self.is_held = False  # up ever since it was granted

    def see(self, is_up: bool) -> None:
        if self._state == _ARMED:
            if is_up:
                self._set(_ASKED)
        elif not is_up:
            self._set(_ARMED)

    def grant(self) -> None:
        self._set(_GRANTED)

    def block(self) -> None:
        self._set(_BLOCKED)

    def _set(self, state: int) -> None:
        self._state = state
        self.is_asked = state == _ASKED
        self.is_held = state == _GRANTED


class Orders:
    """GO takes only a target that came in the frame just before it, or in any frame after it."""

    def __init__(self, cells: bytearray, counters: Counters) -> None:
        self._cells = cells
        self._counters = counters
        self._has_flags = False
        self._target_at = 0
        self.target = NO_TARGET
        self.flags_01 = 0
        self.flags_03 = 0
        self.direct_duty = 0
        self.go = Trigger()
        self.drive = Trigger()
        self.is_halted = False  # by the emergency stop, until the next GO
        self.is_pit_heard = False  # within the last second
        self.position_at_pit = 0  # the last one that the pit has had, and so its polarity relay

    def position_count(self) -> int:
        if not self._has_flags:
            return registers.MAX_POSITIONS  # DIP 1 is on the pit
        return registers.position_count(self.flags_01, self._cells[AP])

    def hear_flags_01(self, flags: int, now: int) -> None:
        self._has_flags = True
        self.flags_01 = flags
        self.go.see(flags & registers.F_TURN_GO != 0)
        if self.go.is_asked:
            self.is_halted = False
        if not self.go.is_asked or ticks_diff(now, self._target_at) > TARGET_FRESH_MS:
            self.target = NO_TARGET

    def hear_target(self, target: int, now: int) -> None:
        self._target_at = now
        self.target = target
        if not registers.is_target(target, self.position_count()):
            self._counters.add(BAD_POSITIONS)
            self.target = NO_TARGET

    def hear_direct_drive(self, contents: int) -> None:
        self.direct_duty = contents & DRIVE_DUTY
        self.drive.see(contents & DRIVE_RUN != 0)

    def forget_target(self) -> None:
        self.target = NO_TARGET

    def refuse_new(self) -> None:
        """What is asked while the bridge is busy must not act later."""
        if self.go.is_asked:
            self.go.block()
        if self.drive.is_asked:
            self.drive.block()

    def halt(self) -> None:
        self.is_halted = True
        self.withdraw()

    def lose_pit(self) -> None:
        """Nobody is left to end a move, direct drive or the horn."""
        self.is_pit_heard = False
        self.position_at_pit = 0
        self.flags_03 &= ~(registers.F_HORN | registers.F_HUPE)
        self.withdraw()

    def withdraw(self) -> None:
        self.go.block()
        self.drive.block()
        self.target = NO_TARGET
