"""The GO handshake (2.7.1), which direct drive follows too.

GO goes up only after the bridge has confirmed that it is down and what the target is. It comes
down when F_TURN_ACTIVE does, and is never kept for a bridge that cannot follow now.
"""

from dsd2010.core.compat import const
from dsd2010.core.pit_cells import CNT_ACTIVE
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.link.bridge_registers import DIRECT_DRIVE, FLAGS_01, TARGET, BridgeRegisters
from dsd2010.grube.link.bridge_status import BridgeStatus

IDLE = const(0)
PREPARING = const(1)  # until the bridge is idle, in step, and its position is fresh
RAISED = const(2)  # until the bridge is active
RUNNING = const(3)  # until it no longer is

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
        self.is_direct = False
        self.was_ignored = False  # F_ERR_NOACTIV
        self.holds = 0  # a bit for each neighbouring system that does not let the bridge start yet

    def begin(self, is_direct: bool, now: int) -> None:
        self.is_direct = is_direct
        self.was_ignored = False
        self._enter(PREPARING, now)
        if is_direct or not self._registers.goes_whole:
            self._registers.repeat(DIRECT_DRIVE if is_direct else FLAGS_01)

    def end(self) -> None:
        self.phase = IDLE

    def update(self, now: int, is_already_there: bool) -> None:
        bridge = self._bridge
        waited = ticks_diff(now, self._since)
        if bridge.is_silent:
            self.was_ignored = self.phase == PREPARING  # E1 may be over before a PC has seen it
            self.end()
        elif self.phase == RUNNING:
            if not bridge.is_active():
                self.end()
        elif self.phase == RAISED and bridge.is_active():
            self._enter(RUNNING, now)
        elif self.phase == RAISED and is_already_there and waited >= _ALREADY_THERE_MS:
            self.end()
        elif self.phase == PREPARING and self.holds:
            self._since = now  # whoever holds it has a time limit of its own
        elif self.phase == PREPARING and self._is_bridge_ready():
            self._enter(RAISED, now)
            self._registers.repeat(TARGET)  # the bridge trusts no target from long before GO
        elif waited >= max(self._cells[CNT_ACTIVE], _PATIENCE_MIN) * _PATIENCE_UNIT_MS:
            self.was_ignored = True
            self.end()

    def _is_bridge_ready(self) -> bool:
        if self._bridge.is_active():
            return False
        if self.is_direct:
            return self._registers.is_in_step()
        return self._bridge.is_position_fresh and self._registers.may_raise_go()

    def _enter(self, phase: int, now: int) -> None:
        self.phase = phase
        self._since = now
