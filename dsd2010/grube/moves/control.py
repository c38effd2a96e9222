"""The front for the rail, the PC, the panel and the adapters: it takes or refuses their commands.

The states are in `handshake` (a move), `target_register` and `halting` (the emergency stop).
"""

from dsd2010.core import registers
from dsd2010.core.counters import REFUSED, Counters
from dsd2010.core.pit_cells import F_NO_ABORT, PG2, TURN_ON_ZERO
from dsd2010.core.registers import F_ERR_COM_M, F_ERR_NOACTIV, F_TURN_ACTIVE, F_TURN_DIR, F_WAS_CUT, LEFT
from dsd2010.grube.link.bridge_registers import DIRECT_DRIVE, BridgeRegisters
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.moves import goal
from dsd2010.grube.moves.flags import Flags
from dsd2010.grube.moves.halting import follow_halt
from dsd2010.grube.moves.handshake import IDLE, PREPARING, RAISED
from dsd2010.grube.moves.move import Move
from dsd2010.grube.moves.target_register import CHOSEN, FOLLOWING, TargetRegister


class Control(TargetRegister):
    def __init__(
        self,
        orders: BridgeRegisters,
        bridge: BridgeStatus,
        flags: Flags,
        cells: bytearray,
        counters: Counters,
    ) -> None:
        super().__init__(bridge, counters)
        self._registers = orders
        self._cells = cells
        self._move = Move(orders, bridge, cells, self)
        self._has_seen_active = False
        self.flags = flags
        self.outcome = self._move.outcome
        self.is_aligned = False  # the board keeps it up to date, and every output shows it
        self.is_blocked = False  # by the emergency-stop input
        self.is_locked = False  # by an emergency stop that waits for its reset
        self.was_halted = False  # for whoever wants to know, and clears it
        self.commands = 0  # counts those that came, as a sign of life; it wraps

    def update(self, now: int) -> None:
        """Between two exchanges on the wire: take in the last, and set the registers for the next."""
        bridge = self._bridge
        flags = self.flags
        move = self._move
        flags.follow_count()
        flags.follow_position()
        if self._target_state == FOLLOWING:
            self.target = bridge.position
        if move.phase == PREPARING:
            if not move.aim(self.is_aligned):
                self.call_off()
            # The handshake compares these with what the bridge has confirmed.
            move.tell_bridge(self.flags_01(), flags.flags_03, self.has_fault())
        if move.phase != IDLE:
            move.follow(now)
        elif self.outcome.errors:
            move.check_arrival(self.is_aligned)
        if bridge.flags & F_TURN_ACTIVE and not self._has_seen_active:
            self._has_seen_active = True
            if move.phase < RAISED:
                # The pit has not started it, so a move or direct drive has outlasted the pit's restart.
                self._registers.repeat(DIRECT_DRIVE)
                self.outcome.errors |= registers.F_ERR_ABORT
        move.tell_bridge(self.flags_01(), flags.flags_03, self.has_fault())
        if self._registers.is_halting:
            follow_halt(self._registers, bridge)

    def flags_01(self) -> int:
        flags = self.flags.switched | self.flags.dips
        if self._bridge.position > self._bridge.position_count >> 1:
            flags |= registers.F_SEC_HALF
        move = self._move
        if move.phase != IDLE:
            flags = flags & ~F_TURN_DIR | (F_TURN_DIR if move.goal.direction == LEFT else 0)
            if not move.is_direct:
                flags |= registers.F_TURN_GO
        return flags

    def errors(self) -> int:
        errors = self.outcome.errors
        if self._bridge.is_silent:
            errors = errors & ~F_WAS_CUT | F_ERR_COM_M
        return errors | F_ERR_NOACTIV if self._move.was_ignored else errors

    def has_fault(self) -> bool:
        """One that only the pit can know of."""
        return self._bridge.is_silent or self._bridge.has_other_count or self.outcome.errors & F_WAS_CUT != 0

    def was_ignored(self) -> bool:
        """Whether the last move that the pit took did not start."""
        return self._move.was_ignored

    def is_driving(self) -> bool:
        return self._move.is_direct and self._move.phase != IDLE

    def may_be_moving(self) -> bool:
        bridge = self._bridge
        return self._move.phase != IDLE or (bridge.flags & F_TURN_ACTIVE != 0 and not bridge.is_silent)

    def is_preparing(self) -> bool:
        """Whether a move is asked for and the bridge has not been told yet."""
        return self._move.phase == PREPARING

    def is_halting(self) -> bool:
        return self._registers.is_halting

    def direction(self) -> int:
        """Of the last move that was asked for."""
        return self._move.goal.direction

    def holders(self) -> int:
        return self._move.holds

    def hold(self, holder: int, is_holding: bool) -> None:
        """While any `holder`, a bit, holds it, a move that is asked for waits."""
        holds = self._move.holds
        self._move.holds = holds | holder if is_holding else holds & ~holder
        self._registers.outdate()

    def note_command(self) -> None:
        """Call for each, whatever it is, so that the bridge hears of it at once."""
        self.commands = self.commands + 1 & 0xFFFF
        self._registers.outdate()

    def go(self, now: int) -> None:
        if self._is_distrusted or not self.target:
            self._counters.add(REFUSED)
        elif self._target_state == FOLLOWING:
            self._start(goal.HERE, 0, self.flags.direction(), now)  # `target` may lag behind the position
        else:
            self.go_exactly(self.target, self.flags.direction(), now)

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
        if not self.may_be_moving() or self._move.is_already_there():
            self._start(goal.STEP, 0, direction, now)
        elif self._cells[PG2] & F_NO_ABORT or self._move.phase == IDLE:
            self._counters.add(REFUSED)
        else:
            self._move.note_abort()
            self.stop()

    def turn(self, direction: int, now: int) -> None:
        self._start(goal.TURN, 0, direction, now)

    def run_endlessly(self, direction: int, now: int) -> bool:
        return self._start(goal.EXACT, registers.ENDLESS | self._bridge.position, direction, now)

    def drive(self, duty: int, direction: int, uses_load_control: bool, now: int) -> None:
        move = self._move
        if self._is_unavailable() or (self.may_be_moving() and not move.is_direct):
            self._refuse()
            return
        move.duty = duty
        self.flags.set_03(0xFF if uses_load_control else 0, registers.F_USE_LR)
        if move.phase == IDLE or direction != move.goal.direction:
            self._target_state = FOLLOWING
            move.start(goal.EXACT, 0, direction, True, now)

    def stop_driving(self) -> None:
        if self._move.is_direct:
            self._move.end()

    def stop(self) -> None:
        """The bridge stops at the next position; in direct drive, at once."""
        if self._move.phase != IDLE:
            self._move.finish()
        elif not (self._bridge.is_silent or self._bridge.is_active()):
            # A display board that knows only E1 answers it with a stop, and starts no move while it lasts.
            self.outcome.errors &= ~F_ERR_COM_M
        self._registers.note_stop()
        self._registers.outdate()

    def call_off(self) -> None:
        """The move that is asked for cannot be made: F_ERR_NOACTIV."""
        self._counters.add(REFUSED)
        self._move.was_ignored = True
        self.stop()

    def halt(self) -> None:
        """The emergency stop: the motor is cut wherever the bridge is. It may run without our knowing."""
        self._registers.halt()
        self.was_halted = True
        if self.may_be_moving():
            self._move.note_abort()
            self.stop()
        else:
            self._registers.note_stop()

    def _start(self, kind: int, named: int, direction: int, now: int) -> bool:
        bridge = self._bridge
        move = self._move
        is_busy = self.may_be_moving() and not move.is_already_there()
        is_lost = bridge.errors & registers.F_ERR_RESET
        if is_lost and bridge.can_home() and 0 < named < registers.ENDLESS:
            kind = goal.EXACT  # the other kinds count from where it stands
            is_lost = False
        is_same = named and (named == move.target or named == move.goal.named)
        is_repeat = is_busy and is_same and (move.phase != IDLE or named == bridge.position)
        if is_repeat or is_lost:
            self._counters.add(REFUSED)  # nothing is missed, or F_ERR_RESET says why
            return False
        if is_busy or self._is_unavailable() or not bridge.position_count:
            self._refuse()
            return False
        self._is_distrusted = False
        if kind != goal.HERE:
            self._target_state = CHOSEN
            self.target = named
        move.start(kind, named, direction, False, now)
        if not move.aim(self.is_aligned):
            self.call_off()
        return True

    def _is_unavailable(self) -> bool:
        return self._bridge.is_silent or self.is_blocked or self.is_locked or self._registers.is_halting

    def _refuse(self) -> None:
        self._counters.add(REFUSED)
        self.outcome.errors |= F_ERR_NOACTIV
