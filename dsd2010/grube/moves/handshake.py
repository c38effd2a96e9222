"""The GO handshake (2.7.1), which direct drive follows too.

State      What it does                         What ends it
IDLE       GO is down.                          `begin`: PREPARING
PREPARING  Waits with GO down.                  Nothing holds the move, and the bridge is ready: RAISED
RAISED     GO is up, or direct drive is on.     The bridge is active: RUNNING. It is there already: IDLE
RUNNING    Keeps it so while the bridge moves.  The bridge is no longer active: IDLE

PREPARING and RAISED give up after the time in cell CNT_ACTIVE. A stop or a silent bridge ends any state,
so that GO is never kept for a bridge that cannot follow now.
"""

from dsd2010.core.compat import const
from dsd2010.core.pit_cells import CNT_ACTIVE
from dsd2010.core.registers import F_TURN_ACTIVE
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.link.bridge_registers import DIRECT_DRIVE, FLAGS_01, TARGET, BridgeRegisters
from dsd2010.grube.link.bridge_status import BridgeStatus

IDLE = const(0)
PREPARING = const(1)
RAISED = const(2)
RUNNING = const(3)

_PATIENCE_UNIT_MS = const(20)
_PATIENCE_MIN = const(50)
_ALREADY_THERE_MS = const(400)  # long enough to hear of a bridge that has to centre itself


class Handshake:
    def __init__(self, told: BridgeRegisters, bridge: BridgeStatus, cells: bytearray) -> None:
        self._registers = told
        self._bridge = bridge
        self._cells = cells
        self._since = 0
        self.phase = IDLE
        self.is_direct = False  # whether the latest move was direct drive, even if it has ended
        self.was_ignored = False  # F_ERR_NOACTIV
        self.holds = 0  # a bit for each neighbouring system that does not let the bridge start yet

    def begin(self, is_direct: bool, now: int) -> None:
        self.is_direct = is_direct
        self.was_ignored = False
        self.phase = PREPARING
        self._since = now
        if is_direct or not self._registers.goes_whole:
            self._registers.repeat(DIRECT_DRIVE if is_direct else FLAGS_01)

    def end(self) -> None:
        self.phase = IDLE

    def update(self, now: int, is_already_there: bool) -> None:
        """Call in every state but IDLE. Only RAISED looks at `is_already_there`."""
        phase = self.phase
        is_active = self._bridge.flags & F_TURN_ACTIVE
        if self._bridge.is_silent:
            self.was_ignored = phase == PREPARING  # E1 may be over before a PC has seen it
            self.phase = IDLE
        elif phase == PREPARING:
            if self.holds:
                self._since = now  # whoever holds it has a time limit of its own
            elif not is_active and self._is_bridge_ready():
                self.phase = RAISED
                self._since = now
                self._registers.repeat(TARGET)  # the bridge trusts no target from long before GO
            else:
                self._give_up_if_late(now)
        elif phase == RAISED:
            if is_active:
                self.phase = RUNNING
            elif is_already_there and ticks_diff(now, self._since) >= _ALREADY_THERE_MS:
                self.phase = IDLE
            else:
                self._give_up_if_late(now)
        elif phase == RUNNING and not is_active:
            self.phase = IDLE

    def _is_bridge_ready(self) -> bool:
        """GO goes up only after the bridge has confirmed that it was down, and has said where it stands."""
        if self.is_direct:
            return self._registers.is_in_step()
        return self._bridge.is_position_fresh and self._registers.may_raise_go()

    def _give_up_if_late(self, now: int) -> None:
        if ticks_diff(now, self._since) >= max(self._cells[CNT_ACTIVE], _PATIENCE_MIN) * _PATIENCE_UNIT_MS:
            self.was_ignored = True
            self.phase = IDLE
