"""What the buttons and the encoder do."""

from dsd2010.anzeige.buttons import Buttons
from dsd2010.anzeige.dial import Dial
from dsd2010.anzeige.horn import Horn
from dsd2010.anzeige.mover import STOPPING, Mover
from dsd2010.anzeige.pit_status import NOWHERE, PitStatus
from dsd2010.anzeige.ports import HORN, LIGHT, PUSH, STEP_LEFT, STEP_RIGHT, TURN
from dsd2010.anzeige.sender import Sender
from dsd2010.core.compat import const
from dsd2010.core.pc_commands import SET_FLAGS_01
from dsd2010.core.registers import F_LIGHT_ON, F_WAS_CUT
from dsd2010.core.ticks import ticks_diff

LONGEST_PRESS_MS = const(2000)
AFTER_FAULT_MS = const(2000)  # a press this soon was meant to stop the move, not to try it again
_MOVE_BUTTONS = STEP_LEFT | STEP_RIGHT | TURN | PUSH


class Controls:
    """A move stops as a button goes down, but starts only as it comes up again: a stuck one never does."""

    def __init__(self, pit: PitStatus, sender: Sender, dial: Dial, mover: Mover, horn: Horn) -> None:
        self._pit = pit
        self._sender = sender
        self._dial = dial
        self._mover = mover
        self._horn = horn
        self._buttons = Buttons()
        self._armed = 0  # the button whose release starts a move
        self._armed_at = 0
        self._moved_at = 0

    def poll(self, closed: int, detents: int, now: int) -> None:
        buttons = self._buttons
        buttons.look(closed, now)
        if self._pit.is_moving:
            self._moved_at = now
        if detents and self._armed != PUSH:  # pushing the knob easily turns it
            self._dial.rotate(detents, now)
        if buttons.pressed:
            self._press(buttons.pressed, now)
        if self._armed:
            self._await_release(now)
        self._horn.poll(buttons.down & HORN != 0, now)

    def _press(self, pressed: int, now: int) -> None:
        pit = self._pit
        moves = pressed & _MOVE_BUTTONS
        if moves:
            # A pit that we cannot hear may be moving, and may hear us.
            if pit.is_moving or self._mover.phase > STOPPING or not pit.can_move():
                self._mover.has_failed = not (pit.is_moving or pit.can_move())
                self._mover.stop(now)
                moves = 0
            is_alone = not (self._armed or moves & moves - 1)
            self._armed = moves if is_alone else 0
            self._armed_at = now
        if pressed & LIGHT and not pit.is_silent:
            self._sender.send(SET_FLAGS_01, ~pit.flags_01 & F_LIGHT_ON, F_LIGHT_ON)
        if pressed & HORN and not pit.is_silent:
            self._horn.sound(now)

    def _await_release(self, now: int) -> None:
        pit = self._pit
        has_fault = pit.errors_02 or pit.errors_01 & F_WAS_CUT
        is_too_soon = has_fault and 0 <= ticks_diff(now, self._moved_at) < AFTER_FAULT_MS
        if pit.is_moving or is_too_soon or ticks_diff(now, self._armed_at) >= LONGEST_PRESS_MS:
            self._mover.has_failed = True
            self._armed = 0
        elif not self._buttons.down & self._armed:
            # The search for the magnet can take a whole turn, so only a track that was picked starts it.
            track = self._dial.choice if pit.can_home() else self._dial.shown()
            self._mover.start(self._armed, track, now)
            self._dial.choice = NOWHERE
            self._armed = 0
