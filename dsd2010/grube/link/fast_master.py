"""The pit's side of the fast mode: every register in each frame, and one cell job beside them."""

from dsd2010.core import fast_wire, wire_frames
from dsd2010.core.fast_wire import CONTROL, NUMBER
from dsd2010.core.wire import WireEnd
from dsd2010.grube.link.bridge_registers import NONE, REGISTERS, BridgeRegisters
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.link.cell_access import CellAccess


class FastMaster:
    def __init__(
        self, end: WireEnd, told: BridgeRegisters, bridge: BridgeStatus, cell_access: CellAccess
    ) -> None:
        self._end = end
        self._registers = told
        self._bridge = bridge
        self._cell_access = cell_access
        self._sent = bytearray(fast_wire.PAYLOAD_BYTES)

    def has_news(self) -> bool:
        registers = self._registers
        return (
            registers.halts_due != 0
            or registers.wanted != registers.confirmed
            or self._cell_access.for_bridge.length != 0
        )

    def has_sent_halt(self) -> bool:
        return self._sent[CONTROL] & fast_wire.HALT != 0

    def send(self, gives_way: bool = False) -> bool:
        """False if it gave way to a frame that began meanwhile."""
        sent = self._sent
        sent[CONTROL] = sent[CONTROL] + 1 & NUMBER | fast_wire.ANSWER_AT_ONCE
        self._put_registers(sent)
        self._put_cell_job(sent)
        if gives_way:
            return self._end.try_send_fast(sent)
        self._end.send_fast(sent)
        return True

    def accept(self, is_waiting: bool) -> bool:
        """Take in a frame, which the bridge may have sent unasked. True if it answers our last."""
        heard = self._end.payload
        sent = self._sent
        self._bridge.hear_all(heard)
        if not is_waiting or (heard[CONTROL] ^ sent[CONTROL]) & NUMBER:
            return False
        for register in range(REGISTERS):
            self._registers.confirmed[register] = sent[fast_wire.FLAGS_01 + register]
        if sent[CONTROL] & fast_wire.HALT:
            self._registers.halts_due = 0
        if sent[CONTROL] & (fast_wire.READ_CELL | fast_wire.WRITE_CELL):
            self._cell_access.finish_job(heard[fast_wire.CELL_VALUE])
        return True

    def _put_registers(self, sent: bytearray) -> None:
        registers = self._registers
        if registers.is_halting:
            sent[CONTROL] |= fast_wire.HALT
        for register in range(REGISTERS):
            sent[fast_wire.FLAGS_01 + register] = registers.wanted[register]
            if registers.wanted[register] != registers.confirmed[register]:
                registers.confirmed[register] = NONE  # it may arrive although the answer does not

    def _put_cell_job(self, sent: bytearray) -> None:
        sent[fast_wire.CELL_ADDRESS] = sent[fast_wire.CELL_VALUE] = 0
        if self._cell_access.for_bridge.length:
            job = self._cell_access.for_bridge.peek()
            sent[fast_wire.CELL_ADDRESS] = job >> 8 & 0xFF
            if job >> 16 & 0xFF == wire_frames.WRITE_CELL:
                sent[CONTROL] |= fast_wire.WRITE_CELL
                sent[fast_wire.CELL_VALUE] = job & 0xFF
            else:
                sent[CONTROL] |= fast_wire.READ_CELL
