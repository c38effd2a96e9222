"""Carries out one move at a time: aims it, tells the bridge, and judges how it ended."""

from dsd2010.core import registers
from dsd2010.core.registers import F_DONE, F_ERR_ABORT, F_ERR_NOACTIV, F_TURN_GO, F_TURNING
from dsd2010.core.wire_frames import DRIVE_RUN
from dsd2010.grube.link import bridge_registers as told
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.moves.goal import IMPOSSIBLE, Goal
from dsd2010.grube.moves.handshake import IDLE, RAISED, RUNNING, Handshake
from dsd2010.grube.moves.outcome import Outcome
from dsd2010.grube.moves.target_register import TargetRegister


class Move(Handshake):
    """A handshake with a goal and an outcome. The goal is a copy, so later commands cannot bend it."""

    def __init__(
        self, orders: told.BridgeRegisters, bridge: BridgeStatus, cells: bytearray, register: TargetRegister
    ) -> None:
        super().__init__(orders, bridge, cells)
        self._target_register = register
        self.goal = Goal()
        self.outcome = Outcome()
        self.target = 0  # the goal as a position, once `aim` has worked it out
        self.duty = 0  # of direct drive

    def start(self, kind: int, named: int, direction: int, is_direct: bool, now: int) -> None:
        self.goal.set(kind, named, direction)
        self.target = named
        self.outcome.errors = 0
        self.begin(is_direct, now)

    def aim(self, is_aligned: bool) -> bool:
        """While PREPARING, work the target out from where the bridge stands. False if there is none."""
        bridge = self._bridge
        if self.is_direct or not bridge.is_position_fresh:
            return True
        target = self.goal.target_from(bridge.position, bridge.position_count)
        if target == IMPOSSIBLE:
            return False
        if self._target_register.target == self.target:
            self._target_register.target = target
        self.target = target
        if target == bridge.position and is_aligned and not self._registers.has_writes_waiting():
            self.finish()  # nothing to do, so no relay drops and no throttle is held
        return True

    def follow(self, now: int) -> None:
        """Take the handshake a step further. Call in every state but IDLE."""
        bridge = self._bridge
        phase = self.phase
        self.update(now, phase == RAISED and self.is_already_there())
        if self.phase == RAISED:
            bridge.outdate()  # it may be turning before its answer comes
        elif self.phase == IDLE:
            # A bridge that has missed the pit for a second stops at the next mark, as if told to.
            has_given_up = phase == RUNNING and bridge.flags & F_DONE and bridge.position != self.target
            if phase >= RAISED and not self.is_direct and (bridge.is_silent or has_given_up):
                self.outcome.cut()
            self.finish()

    def finish(self) -> None:
        self.phase = IDLE
        self._target_register.drop_if_spent(self.target)

    def note_abort(self) -> None:
        """In the closing signals the bridge has arrived, so that is no error."""
        if self._bridge.position != self.target or self._bridge.flags & F_TURNING:
            self.outcome.errors |= F_ERR_ABORT

    def check_arrival(self, is_aligned: bool) -> None:
        """While IDLE, forget a stop or a cut that came too late to keep the bridge from its target."""
        bridge = self._bridge
        if bridge.position != self.target or bridge.is_active():
            return
        if is_aligned or (self.outcome.was_cut() and bridge.can_say and bridge.is_report_whole()):
            self.outcome.errors &= F_ERR_NOACTIV

    def is_already_there(self) -> bool:
        bridge = self._bridge
        is_there = self.target == bridge.position and bridge.is_position_fresh
        return is_there and not bridge.is_active() and not self.is_direct

    def tell_bridge(self, flags_01: int, flags_03: int, has_fault: bool) -> None:
        """Set the registers for the next frame. GO and direct drive are on only from RAISED."""
        is_raised = self.phase >= RAISED
        wanted = self._registers.wanted
        wanted[told.FLAGS_01] = flags_01 if is_raised else flags_01 & ~F_TURN_GO
        wanted[told.TARGET] = (
            self._target_register.target if self.phase == IDLE or self.is_direct else self.target
        )
        wanted[told.FLAGS_03] = flags_03 | (
            registers.F_PIT_FAULT if has_fault and self._bridge.can_say else 0
        )
        wanted[told.DIRECT_DRIVE] = DRIVE_RUN | self.duty if is_raised and self.is_direct else 0
