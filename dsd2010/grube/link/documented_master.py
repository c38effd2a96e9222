"""The pit's side of the documented mode (3.9.2): one register out, one back.

The bridge answers only frames that it understood, so an answer confirms the frame before it.
"""

from dsd2010.core import wire_frames
from dsd2010.core.compat import const
from dsd2010.core.wire import WireEnd
from dsd2010.grube.link.bridge_registers import FLAGS_01, FLAGS_03, NONE, REGISTERS, BridgeRegisters
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.link.cell_access import WIRE_FRAME, CellAccess

_IDENTIFIERS = (wire_frames.FLAGS_01, wire_frames.TARGET, wire_frames.FLAGS_03, wire_frames.DIRECT_DRIVE)

# What a frame can be besides a register
_CELL_JOB = const(4)
_HALT = const(5)
_VERSION = const(6)

_VERSION_CELL = const(0x7E)
_READ_TRIES = const(8)  # then the writes behind it, and the moves that wait for those, get their turn


class DocumentedMaster:
    def __init__(
        self, end: WireEnd, told: BridgeRegisters, bridge: BridgeStatus, cell_access: CellAccess
    ) -> None:
        self._end = end
        self._registers = told
        self._bridge = bridge
        self._cell_access = cell_access
        self._turn = FLAGS_01
        self._sent = NONE
        self._sent_frame = 0
        self._read_tries = 0
        self.asks_version = False  # once, when nothing else is due
        self.bridge_version = 0

    def send(self) -> None:
        if self._read_tries == _READ_TRIES:
            self._read_tries = 0
            self._cell_access.drop_read()
        self._sent = choice = self._choose()
        if choice == _CELL_JOB:
            self._sent_frame = self._cell_access.for_bridge.peek() & WIRE_FRAME
            self._read_tries = self._read_tries + 1 if self._sent_frame >> 16 == wire_frames.READ_CELL else 0
        elif choice == _HALT:
            self._sent_frame = wire_frames.checked_frame(wire_frames.HALT, 0)
            if self._registers.halts_due and not self._bridge.is_silent:
                self._registers.halts_due -= 1
        elif choice == _VERSION:
            self.asks_version = False
            self._sent_frame = wire_frames.checked_frame(wire_frames.READ_CELL, _VERSION_CELL)
        else:
            self._sent_frame = wire_frames.checked_frame(_IDENTIFIERS[choice], self._registers.wanted[choice])
            self._registers.repeat(choice)  # it may arrive although the answer does not
        self._end.send(self._sent_frame)

    def accept(self, frame: int) -> bool:
        """False if it is no answer to the last frame."""
        identifier = frame >> 16
        contents = frame >> 8 & 0xFF
        sent_contents = self._sent_frame >> 8 & 0xFF
        if self._sent_frame >> 16 == wire_frames.READ_CELL and identifier == wire_frames.CELL_VALUE:
            if contents != sent_contents:
                return False
            if self._sent == _VERSION:
                self.bridge_version = frame & 0xFF
            else:
                self._read_tries = 0
                self._cell_access.finish_job(frame & 0xFF)
        elif not self._bridge.hear(identifier, contents):
            return False
        elif self._sent < REGISTERS:
            self._registers.confirmed[self._sent] = sent_contents
        elif self._sent == _HALT:
            self._registers.halts_due = 0
        elif self._sent_frame >> 16 == wire_frames.WRITE_CELL:
            self._cell_access.finish_job(self._sent_frame & 0xFF)
            self._bridge.is_position_fresh = False  # the cell may have been the position
        return True

    def _choose(self) -> int:
        # A halt or a cell job gets every other turn, so that the rest keeps going.
        if self._registers.is_halting and self._sent != _HALT:
            return _HALT
        choice = self._registers.unconfirmed()
        if self.asks_version and (choice == NONE or (choice == FLAGS_03 and not self._bridge.position)):
            return _VERSION  # at the start, the fast mode brings the rest sooner
        if choice != NONE:
            return choice
        if self._cell_access.for_bridge.length and self._sent != _CELL_JOB:
            return _CELL_JOB
        while True:
            self._turn = (self._turn + 1) % REGISTERS
            if self._registers.has_news(self._turn):
                return self._turn
