"""Obeys the PC or display board (4.2.3)."""

from dsd2010.core import pc_commands, registers
from dsd2010.core.compat import const
from dsd2010.core.counters import Counters
from dsd2010.core.pit_cells import ON, STOPPED, ZERO_BASED
from dsd2010.core.ports import Serial
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.link.cell_access import CellAccess
from dsd2010.grube.moves.control import Control
from dsd2010.grube.pc.senders import CALLS, DRIVE, Senders

CUT_OFF_AFTER_MS = const(250)  # of silence inside a command
OK_SHOWN_MS = const(500)
_BATCH = const(16)


class PcInput:
    def __init__(
        self,
        serial: Serial,
        port: int,
        control: Control,
        cell_access: CellAccess,
        cells: bytearray,
        counters: Counters,
        senders: "Senders | None" = None,
    ) -> None:
        self.port = port
        self._senders = senders or Senders(control)
        self._cells = cells
        self._serial = serial
        self._control = control
        self._cell_access = cell_access
        self._parser = pc_commands.CommandParser(counters)
        self._bytes = bytearray(_BATCH)
        self.heard_at = 0
        self.errors = 0  # RS232_OK or RS232_FRAME, for the last command

    def poll(self, now: int) -> None:
        waiting = self._serial.any()
        if waiting:
            self._read(min(waiting, _BATCH), now)
        elif self._parser.missing and ticks_diff(now, self.heard_at) >= CUT_OFF_AFTER_MS:
            self._act_on(self._parser.give_up(), now)
        elif self.errors == registers.RS232_OK and ticks_diff(now, self.heard_at) >= OK_SHOWN_MS:
            self.errors = 0

    def is_busy(self, now: int) -> bool:
        """Whether it has just read bytes, or waits for the rest of a command."""
        return self.heard_at == now or self._parser.missing != 0

    def _read(self, count: int, now: int) -> None:
        self.heard_at = now
        for index in range(self._serial.readinto(self._bytes, count) or 0):
            self._act_on(self._parser.feed(self._bytes[index]), now)

    def _act_on(self, outcome: int, now: int) -> None:
        parser = self._parser
        if outcome == pc_commands.COMPLETE:
            self.errors = registers.RS232_OK
            if parser.kind != pc_commands.READ_PIT_CELL:  # a display board asks all the time
                self._control.note_command()
            self._obey(parser.kind, parser.first, parser.second, now)
        elif outcome == pc_commands.BROKEN:
            self.errors = registers.RS232_FRAME
            if parser.broken_kind == pc_commands.SET_TARGET:
                self._control.distrust_target()

    def _obey(self, kind: int, first: int, second: int, now: int) -> None:
        if kind == pc_commands.SET_FLAGS_01:
            self._set_flags_01(first, second, now)
        elif kind == pc_commands.SET_FLAGS_03:
            self._control.flags.set_03(first, second)
            self._senders.switch(self.port, first, second & CALLS)
        elif kind == pc_commands.SET_TARGET:
            self._control.set_target(self._counted_from_one(first))
        elif kind == pc_commands.WRITE_PIT_CELL:
            self._cell_access.write_pit(first, second)
        elif kind == pc_commands.READ_PIT_CELL:
            self._cell_access.read_pit(first, self.port)
            if first == STOPPED:
                self._senders.hear_sign_of_life(self.port)
        elif kind == pc_commands.WRITE_BRIDGE_CELL:
            self._cell_access.write_bridge(first, second)
        elif kind == pc_commands.READ_BRIDGE_CELL:
            self._cell_access.read_bridge(first, self.port)
        else:
            self._drive(first, second, now)

    def _counted_from_one(self, target: int) -> int:
        if self._cells[ZERO_BASED] != ON:
            return target
        return 0 if target & registers.POSITION_MASK == registers.POSITION_MASK else target + 1

    def _set_flags_01(self, flags: int, mask: int, now: int) -> None:
        self._control.flags.set_01(flags, mask)
        if mask & flags & registers.F_TURN_GO:
            self._control.go(now)
        elif mask & registers.F_TURN_GO:
            self._control.stop()

    def _drive(self, duty: int, options: int, now: int) -> None:
        self._senders.switch(self.port, DRIVE if options & pc_commands.DIRECT_RUN else 0, DRIVE)
        if options & pc_commands.DIRECT_RUN:
            direction = registers.LEFT if options & pc_commands.DIRECT_LEFT else registers.RIGHT
            self._control.drive(duty, direction, options & pc_commands.DIRECT_LOAD_CONTROL != 0, now)
        else:
            self._control.stop_driving()
