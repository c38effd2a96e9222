"""The moves that the rail, the PC and the hand switch ask for."""

from dsd2010.core import registers
from dsd2010.core.counters import BAD_POSITIONS, REFUSED, Counters
from dsd2010.core.pit_cells import F_NO_ABORT, PG2, TURN_ON_ZERO
from dsd2010.core.registers import F_DONE, F_TURN_DIR, F_TURN_GO, F_TURNING, LEFT
from dsd2010.core.wire_frames import DRIVE_RUN
from dsd2010.grube.link import bridge_registers as told
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.moves import goal
from dsd2010.grube.moves.flags import Flags
from dsd2010.grube.moves.handshake import IDLE, PREPARING, RAISED, RUNNING, Handshake
from dsd2010.grube.moves.outcome import Outcome


class Control:
    """A move takes its own copy of target and direction, so later commands cannot bend it."""

    def __init__(
        self,
        orders: told.BridgeRegisters,
        bridge: BridgeStatus,
        flags: Flags,
        cells: bytearray,
        counters: Counters,
    ) -> None:
        self._registers = orders
        self._bridge = bridge
        self._cells = cells
        self._counters = counters
        self._handshake = Handshake(orders, bridge, cells)
        self._goal = goal.Goal()
        self._move_target = 0
        self._is_target_chosen = False  # or else it follows the position
        self._is_target_stale = False
        self._direct_duty = 0
        self._has_seen_active = False
        self.flags = flags
        self.outcome = Outcome()
        self.target = 0
        self.is_aligned = False  # the board keeps it up to date, and every output shows it
        self.is_blocked = False  # by the emergency-stop input
        self.is_locked = False  # by an emergency stop that waits for its reset
        self.was_halted = False  # for whoever wants to know, and clears it
        self.commands = 0  # counts those that came, as a sign of life; it wraps

    def flags_01(self) -> int:
        flags = self.flags.switched | self.flags.dips
        if self._bridge.position > self._bridge.position_count >> 1:
            flags |= registers.F_SEC_HALF
        if self._handshake.phase != IDLE:
            flags = flags & ~F_TURN_DIR | (F_TURN_DIR if self._goal.direction == LEFT else 0)
            flags |= 0 if self._handshake.is_direct else F_TURN_GO
        return flags

    def errors(self) -> int:
        errors = self.outcome.errors
        if self._bridge.is_silent:
            errors = errors & ~registers.F_WAS_CUT | registers.F_ERR_COM_M
        return errors | (registers.F_ERR_NOACTIV if self._handshake.was_ignored else 0)

    def has_fault(self) -> bool:
        """One that only the pit can know of."""
        return self._bridge.is_silent or self._bridge.has_other_count or self.outcome.was_cut()

    def was_ignored(self) -> bool:
        """Whether the last move that the pit took did not start."""
        return self._handshake.was_ignored

    def is_driving(self) -> bool:
        return self._handshake.is_direct and self._handshake.phase != IDLE

    def may_be_moving(self) -> bool:
        return self._handshake.phase != IDLE or (self._bridge.is_active() and not self._bridge.is_silent)

    def is_preparing(self) -> bool:
        """Whether a move is asked for and the bridge has not been told yet."""
        return self._handshake.phase == PREPARING

    def is_halting(self) -> bool:
        """Until the bridge has confirmed an emergency stop and is idle. No move is taken meanwhile."""
        return self._registers.is_halting

    def direction(self) -> int:
        """Of the last move that was asked for."""
        return self._goal.direction

    def hold(self, holder: int, is_holding: bool) -> None:
        """While any `holder`, a bit, holds it, a move that is asked for waits."""
        holds = self._handshake.holds
        self._handshake.holds = holds | holder if is_holding else holds & ~holder
        self._registers.is_outdated = True

    def holders(self) -> int:
        return self._handshake.holds

    def call_off(self) -> None:
        """The move that is asked for cannot be made: F_ERR_NOACTIV."""
        self._counters.add(REFUSED)
        self._handshake.was_ignored = True
        self.stop()

    def note_command(self) -> None:
        """Call for each, whatever it is, so that the bridge hears of it at once."""
        self.commands = self.commands + 1 & 0xFFFF
        self._registers.is_outdated = True

    def set_target(self, target: int) -> None:
        if self._check_target(target):
            self.target = target
            self._is_target_chosen = True
            self._is_target_stale = False
        else:
            self.distrust_target()

    def distrust_target(self) -> None:
        """A new target was meant but did not arrive: the GO that follows is not for the old one."""
        self._is_target_stale = True

    def go(self, now: int) -> None:
        if self._is_target_stale or not self.target:
            self._counters.add(REFUSED)
        elif not self._is_target_chosen:
            self._start(goal.HERE, 0, self.flags.direction(), now)  # `target` may lag behind the position
        elif self._check_target(self.target):
            self._start(goal.EXACT, self.target, self.flags.direction(), now)

    def go_exactly(self, position: int, direction: int, now: int) -> bool:
        return self._check_target(position) and self._start(goal.EXACT, position, direction, now)

    def go_to_track(self, position: int, direction: int, now: int) -> None:
        kind = goal.EITHER_END
        if self.flags.dips & registers.F_NORM:
            kind = goal.EXACT_OR_TURN if self._cells[PG2] & TURN_ON_ZERO else goal.EXACT
        if self._check_target(position):
            self._start(kind, position, direction, now)

    def step(self, direction: int, now: int) -> None:
        """During a move it is the command to abort."""
        if not self.may_be_moving() or self._is_already_there():
            self._start(goal.STEP, 0, direction, now)
        elif self._cells[PG2] & F_NO_ABORT or self._handshake.phase == IDLE:
            self._counters.add(REFUSED)
        else:
            self._abort()

    def turn(self, direction: int, now: int) -> None:
        self._start(goal.TURN, 0, direction, now)

    def run_endlessly(self, direction: int, now: int) -> bool:
        return self._start(goal.EXACT, registers.ENDLESS | self._bridge.position, direction, now)

    def stop(self) -> None:
        """The bridge stops at the next position; in direct drive, at once."""
        if self._handshake.phase != IDLE:
            self._handshake.end()
            self._drop_spent_target()
        elif not (self._bridge.is_silent or self._bridge.is_active()):
            self.outcome.acknowledge()
        self._registers.note_stop()
        self._registers.is_outdated = True

    def halt(self) -> None:
        """The emergency stop: the motor is cut wherever the bridge is. It may run without our knowing."""
        self._registers.halt()
        self._registers.note_stop()
        self.was_halted = True
        if self.may_be_moving():
            self._abort()

    def drive(self, duty: int, direction: int, uses_load_control: bool, now: int) -> None:
        handshake = self._handshake
        if self._is_unavailable() or (self.may_be_moving() and not handshake.is_direct):
            self._refuse()
            return
        self._direct_duty = duty
        self.flags.set_03(0xFF if uses_load_control else 0, registers.F_USE_LR)
        if handshake.phase == IDLE or direction != self._goal.direction:
            self._goal.set(goal.EXACT, 0, direction)
            self._move_target = 0
            self._is_target_chosen = False
            self.outcome.clear()
            handshake.begin(True, now)

    def stop_driving(self) -> None:
        if self._handshake.is_direct:
            self._handshake.end()

    def update(self, now: int) -> None:
        """Between two exchanges on the wire: take in the last, and set the registers for the next."""
        bridge = self._bridge
        handshake = self._handshake
        self.flags.follow_count()
        self.flags.follow_position()
        if not self._is_target_chosen:
            self.target = bridge.position
        if handshake.phase == PREPARING and bridge.is_position_fresh and not handshake.is_direct:
            self._aim()
        if handshake.phase != IDLE:
            self._follow_move(now)
        elif self.outcome.errors and self._has_arrived():
            self.outcome.arrive()
        if not self._has_seen_active and bridge.is_active():
            self._has_seen_active = True
            if handshake.phase < RAISED:
                self._registers.repeat(told.DIRECT_DRIVE)  # it may still be on from before our restart
                self.outcome.abort()
        self._tell_bridge()
        if self._registers.is_halting and self._has_halted():
            self._registers.is_halting = False
            self._registers.repeat(told.FLAGS_01)  # a halted bridge has yet to see that GO is down

    def _follow_move(self, now: int) -> None:
        bridge = self._bridge
        handshake = self._handshake
        phase = handshake.phase
        self._tell_bridge()
        handshake.update(now, self._is_already_there())
        if handshake.phase == RAISED:
            bridge.outdate()  # it may be turning before its answer comes
        elif handshake.phase == IDLE:
            # A bridge that has missed the pit for a second stops at the next mark, as if told to.
            has_given_up = phase == RUNNING and bridge.flags & F_DONE and bridge.position != self._move_target
            if phase >= RAISED and not handshake.is_direct and (bridge.is_silent or has_given_up):
                self.outcome.cut()
            self._drop_spent_target()

    def _drop_spent_target(self) -> None:
        """After a move: a missed place stays, to be compared and tried again. An endless turn does not."""
        target = self.target
        is_no_place = target == self._move_target and not 0 < target < registers.ENDLESS
        if is_no_place or (target == self._bridge.position and not self._bridge.flags & F_TURNING):
            self._is_target_chosen = False

    def _abort(self) -> None:
        """In the closing signals there is nothing left to abort."""
        bridge = self._bridge
        if bridge.position != self._move_target or bridge.flags & F_TURNING:
            self.outcome.abort()
        self.stop()

    def _refuse(self) -> None:
        self._counters.add(REFUSED)
        self.outcome.refuse()

    def _has_arrived(self) -> bool:
        """At the move's target, in spite of a stop or a cut that came too late to matter."""
        bridge = self._bridge
        if bridge.position != self._move_target or bridge.is_active():
            return False
        return self.is_aligned or (self.outcome.was_cut() and bridge.can_say and bridge.is_report_whole())

    def _has_halted(self) -> bool:
        bridge = self._bridge
        return (
            not (self._registers.halts_due or bridge.is_silent or bridge.is_active())
            and self._registers.is_in_step()
        )

    def _start(self, kind: int, named: int, direction: int, now: int) -> bool:
        bridge = self._bridge
        is_busy = self.may_be_moving() and not self._is_already_there()
        is_lost = bridge.errors & registers.F_ERR_RESET != 0
        if bridge.can_home() and 0 < named < registers.ENDLESS:
            kind = goal.EXACT  # the other kinds count from where it stands
            is_lost = False
        is_same = named != 0 and (named == self._move_target or named == self._goal.named)
        is_repeat = is_busy and is_same and (self._handshake.phase != IDLE or named == bridge.position)
        if is_repeat or is_lost:
            self._counters.add(REFUSED)  # nothing is missed, or F_ERR_RESET says why
            return False
        if is_busy or self._is_unavailable() or not bridge.position_count:
            self._refuse()
            return False
        self._goal.set(kind, named, direction)
        self._move_target = named
        self._is_target_chosen = kind != goal.HERE
        if self._is_target_chosen:
            self.target = named
        self._is_target_stale = False
        self.outcome.clear()
        self._handshake.begin(False, now)
        if bridge.is_position_fresh:
            self._aim()
        return True

    def _is_unavailable(self) -> bool:
        return self._bridge.is_silent or self.is_blocked or self.is_locked or self._registers.is_halting

    def _is_already_there(self) -> bool:
        bridge = self._bridge
        is_there = self._move_target == bridge.position and bridge.is_position_fresh
        return is_there and not bridge.is_active() and not self._handshake.is_direct

    def _aim(self) -> None:
        target = self._goal.target_from(self._bridge.position, self._bridge.position_count)
        if target == goal.IMPOSSIBLE:
            self.call_off()
            return
        if self.target == self._move_target:
            self.target = target
        self._move_target = target
        if target == self._bridge.position and self.is_aligned and not self._registers.has_writes_waiting():
            self._handshake.end()  # nothing to do, so no relay drops and no throttle is held
            self._drop_spent_target()

    def _tell_bridge(self) -> None:
        handshake = self._handshake
        is_raised = handshake.phase >= RAISED
        wanted = self._registers.wanted
        wanted[told.FLAGS_01] = self.flags_01() & ~(0 if is_raised else F_TURN_GO)
        wanted[told.TARGET] = (
            self.target if handshake.phase == IDLE or handshake.is_direct else self._move_target
        )
        fault = registers.F_PIT_FAULT if self._bridge.can_say and self.has_fault() else 0
        wanted[told.FLAGS_03] = self.flags.flags_03 | fault
        wanted[told.DIRECT_DRIVE] = DRIVE_RUN | self._direct_duty if is_raised and handshake.is_direct else 0

    def _check_target(self, target: int) -> bool:
        is_good = registers.is_target(target, self._bridge.position_count)
        if not is_good:
            self._counters.add(BAD_POSITIONS)
        return is_good
