"""The turntable as a DTC has it: at rest, turning or stopped, and an emergency stop that needs a reset."""

from dsd2010.core import dtc
from dsd2010.core.pit_cells import RELAYS, RELAYS_FOLLOW
from dsd2010.core.registers import F_CAN_HOME, F_ERR_RESET, F_TURN_ACTIVE, F_TURN_GO, LEFT
from dsd2010.grube.moves.site import NO_RELAY, Site
from dsd2010.grube.neighbours.dtc_settings import NO_POSITION


class DtcState:
    """`look` brings `status` up to date. The stop that needs a reset is `Control.is_locked`.

    A bridge that rests and is not aligned is reported as stopped too, but takes a move.
    """

    def __init__(self, site: Site) -> None:
        self._site = site
        self._control = site.control
        self._bridge = site.bridge
        self._errors = 0
        self._is_moving = False
        self._is_move_stopped = False  # the PC has had the stop for the move under way
        self._is_stop_at_once = False
        self._waiting_target = NO_POSITION
        self._waiting_direction = LEFT
        self.status = dtc.AT_REST

    def begin(self) -> None:
        """What happened while no PC listened is no news."""
        self._control.was_halted = self._is_moving = self._is_move_stopped = False
        self._errors = self._bridge.errors
        self._control.flags.take_relay(False)  # as on a DTC, where only the PC switches it

    def end(self) -> None:
        self._waiting_target = NO_POSITION
        self.set_relay(NO_RELAY)
        self._control.stop()

    def look(self, now: int) -> bool:
        """True if the turntable has just come to an emergency stop that the PC did not ask for."""
        control = self._control
        has_failed = self._follow_move()
        if self._waiting_target and not (self._is_moving or control.is_halting()):
            has_failed = has_failed or not self._start_waiting_move(now)
            self._waiting_target = NO_POSITION
        if control.is_locked:
            is_new_stop = control.was_halted and not self._is_stop_at_once
        else:
            is_new_stop = control.was_halted or has_failed or self._has_cause()
        control.was_halted = False
        if is_new_stop:
            self._lock(True)
        self.status = self._status()
        if self.status == dtc.STOPPED:
            self.set_relay(NO_RELAY)
        return is_new_stop

    def move(self, position: int, direction: int) -> bool:
        """It starts at the next look; after a reset, once the stopped move has ended."""
        control = self._control
        if control.is_locked or self._waiting_target:
            return False
        if self._is_moving and not self._is_move_stopped:
            return False
        self._waiting_target = position
        self._waiting_direction = direction
        return True

    def stop(self, is_at_once: bool) -> None:
        if is_at_once:
            self._control.halt()
        self._lock(is_at_once or (self._control.is_locked and self._is_stop_at_once))

    def reset(self) -> bool:
        if self._has_cause():
            return False
        self._control.is_locked = False
        return True

    def set_relay(self, relay: int) -> bool:
        site = self._site
        if site.cells[RELAYS] == RELAYS_FOLLOW or (relay != NO_RELAY and self._status() == dtc.STOPPED):
            return False
        site.track_relay = relay
        return True

    def _follow_move(self) -> bool:
        """True if a move has just failed."""
        control = self._control
        bridge = self._bridge
        is_moving = control.may_be_moving()
        has_all = control.is_aligned or (bridge.is_position_fresh and bridge.is_report_whole())
        if self._is_moving and not (has_all or bridge.is_silent or control.is_locked):
            is_moving = True  # the errors and the position come after the flags
        has_failed = bridge.errors & ~self._errors != 0
        self._errors = bridge.errors
        if self._is_moving and not is_moving:
            is_amiss = bridge.errors != 0 or control.was_ignored() or control.has_fault()
            has_failed = has_failed or (is_amiss and not self._is_move_stopped)
        if self._is_move_stopped and (not is_moving or control.flags_01() & F_TURN_GO):
            self._is_move_stopped = False  # it has ended, and the next may have begun
        self._is_moving = is_moving
        return has_failed

    def _start_waiting_move(self, now: int) -> bool:
        self._is_moving = self._control.go_exactly(self._waiting_target, self._waiting_direction, now)
        return self._is_moving

    def _lock(self, is_at_once: bool) -> None:
        self._control.stop()
        self._control.is_locked = True
        self._is_stop_at_once = is_at_once
        self._is_move_stopped = self._is_moving
        self._waiting_target = NO_POSITION
        self.set_relay(NO_RELAY)

    def _has_cause(self) -> bool:
        """Of those that outlast a reset. The bridge's other faults last only until it tries again."""
        bridge = self._bridge
        # One that can home is let try. As it finds the magnet, that flag goes before the error.
        is_lost = bridge.errors & F_ERR_RESET != 0 and not bridge.flags & (F_CAN_HOME | F_TURN_ACTIVE)
        return self._control.is_blocked or bridge.is_silent or is_lost

    def _status(self) -> int:
        control = self._control
        if control.is_locked:
            return dtc.STOPPED
        if self._waiting_target:
            direction = self._waiting_direction
        elif self._is_moving and not (self._is_move_stopped and self._is_stop_at_once):
            direction = control.direction()
        else:
            return dtc.AT_REST if control.is_aligned else dtc.STOPPED
        return dtc.TURNING_LEFT if direction == LEFT else dtc.TURNING_RIGHT
