"""Starts and stops the bridge.

The line has no checksum and no acknowledgement, and a GO after a lost target would go to the old one.
So GO follows only when the pit has reported the target back, and it is never repeated.
"""

from dsd2010.anzeige.pit_status import NOWHERE, PitStatus
from dsd2010.anzeige.ports import PUSH, STEP_LEFT, TURN
from dsd2010.anzeige.sender import Sender
from dsd2010.anzeige.settings import AP, Settings
from dsd2010.core import registers
from dsd2010.core.compat import const
from dsd2010.core.pc_commands import SET_FLAGS_01, SET_TARGET
from dsd2010.core.registers import F_TURN_DIR, F_TURN_GO, LEFT, RIGHT
from dsd2010.core.ticks import ticks_diff

IDLE = const(0)
STOPPING = const(1)  # until the pit is idle, or the repeats are used up
CHECKING = const(2)  # until the position, and the cells that give it its number, have been heard afresh
AIMING = const(3)  # until the pit reports the target
STARTING = const(4)  # until it reports the move

PATIENCE_MS = const(5000)  # from the button to GO
_TARGET_AGAIN_MS = const(600)
_START_MS = const(1500)
_STOP_AGAIN_MS = const(300)
_STOP_REPEATS = const(3)
_MAGNET = const(1)  # its position


class Mover:
    def __init__(self, pit: PitStatus, settings: Settings, sender: Sender) -> None:
        self._pit = pit
        self._settings = settings
        self._sender = sender
        self._button = 0
        self._origin = NOWHERE
        self._direction = RIGHT
        self._asked_at = 0
        self._sent_at = 0
        self._locations = 0
        self._stops_left = 0
        self.phase = IDLE
        self.target = NOWHERE
        self.has_failed = False  # cleared by whoever takes note

    def start(self, button: int, track: int, now: int) -> None:
        """`track` is where PUSH goes."""
        self._button = button
        self.target = track if button == PUSH else NOWHERE
        self._asked_at = now
        self._settings.refresh()
        self._locations = self._pit.locations
        self.phase = CHECKING

    def stop(self, now: int) -> None:
        self.phase = STOPPING
        self._stops_left = _STOP_REPEATS
        self._send_stop(now)

    def poll(self, now: int) -> None:
        if self.phase == IDLE:
            return
        pit = self._pit
        waited = ticks_diff(now, self._sent_at)
        if self.phase == STOPPING:
            self._keep_stopping(waited, now)
        elif self.phase == STARTING:
            if pit.is_moving:
                self.phase = IDLE
            elif waited >= _START_MS:
                self._fail()
        elif pit.is_moving or pit.is_silent or ticks_diff(now, self._asked_at) >= PATIENCE_MS:
            self._fail()
        elif self.phase == CHECKING:
            if self._settings.fresh > AP and pit.locations != self._locations:
                self._aim(now)
        elif pit.locations != self._locations and pit.target == self.target:
            self._go(now)
        elif waited >= _TARGET_AGAIN_MS:
            self._send_target(now)

    def _aim(self, now: int) -> None:
        pit = self._pit
        if not pit.can_move() or (pit.position == NOWHERE and self._button != PUSH):
            self._fail()
            return
        count = pit.count
        self._origin = pit.position
        self._direction = registers.direction_of(pit.flags_01)  # where both ways are as long
        if self._button == TURN:
            self.target = NOWHERE if count & 1 else registers.stepped(pit.position, count >> 1, count)
        elif self._button != PUSH:
            self._direction = LEFT if self._button == STEP_LEFT else RIGHT
            self.target = registers.stepped(pit.position, self._direction, count)
        if not 1 <= self.target <= count:
            self._fail()
            return
        if 2 * registers.steps_between(self._start(), self.target, self._direction, count) > count:
            self._direction = -self._direction
        self.phase = AIMING
        self._send_target(now)

    def _start(self) -> int:
        """From where the way to the target counts."""
        return self._pit.position or _MAGNET

    def _send_target(self, now: int) -> None:
        pit = self._pit
        first = pit.first_number
        # Ours ignores the position; an original may take it for true.
        self._sender.send(SET_TARGET, self.target - 1 + first, self._start() - 1 + first)
        self._locations = pit.locations
        self._sent_at = now

    def _go(self, now: int) -> None:
        if self._pit.position != self._origin or not self._pit.can_move():
            self._fail()  # the position was garbled, or has been corrected or lost
            return
        left = F_TURN_DIR if self._direction == LEFT else 0
        self._sender.send(SET_FLAGS_01, F_TURN_GO | left, F_TURN_GO | F_TURN_DIR)
        self._sent_at = now
        self.phase = IDLE if self._pit.is_aligned_at(self.target) else STARTING  # then no move will show

    def _keep_stopping(self, waited: int, now: int) -> None:
        if waited < _STOP_AGAIN_MS:
            return
        if self._pit.is_moving and self._stops_left:
            self._stops_left -= 1
            self._send_stop(now)
        else:
            self.phase = IDLE

    def _send_stop(self, now: int) -> None:
        self._sender.send(SET_FLAGS_01, 0, F_TURN_GO)
        self._sent_at = now

    def _fail(self) -> None:
        self.phase = IDLE
        self.has_failed = True
