"""What goes wrong. A harm begins at once and ends by the table's timers, so harms overlap."""

import math
import random
from collections.abc import Callable
from functools import partial

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.core.registers import STANDARD_POSITIONS
from dsd2010.tools.dev.soak import cells
from dsd2010.tools.dev.soak.aligned import spikes, times
from dsd2010.tools.dev.soak.aligned.table import NEVER, AlignedTable
from dsd2010.tools.dev.soak.table import BRIDGE, PIT

PUSH = "pushes"
BLANK_STORE = "blank stores"
POWER_CUT = "power cuts"
WIRE_DROPOUT = "wire dropouts"
WRONG_COUNT = "wrong counts"
JAM = "jams"

_ON_MARK_DEGREES = 0.5
_CLEAR_OF_MARK_DEGREES = 1.2
_PUSH_DEGREES_PER_MS = 0.02
_RUN_DOWN_MS = 1000
_RESTORE_MS = 600


class Harms:
    def __init__(self, table: AlignedTable, chance: random.Random) -> None:
        self._table = table
        self._chance = chance
        self._busy_at = NEVER
        self.needs_backup = False  # a cell is not as the setup has it
        self.kinds: dict[str, Callable[[], None]] = {
            PUSH: self._push,
            POWER_CUT: self._cut_power,
            BLANK_STORE: self._blank_store,
            WIRE_DROPOUT: self._drop_wire,
            JAM: self._jam,
            **{name: partial(spikes.put_on, name, table, chance) for name in spikes.INPUTS},
        }
        if table.setup.positions != STANDARD_POSITIONS:
            self.kinds[WRONG_COUNT] = self._set_wrong_count
        table.devices.append(self._run_millisecond)

    @property
    def is_calm(self) -> bool:
        """No harm lasts, and the boards have had the time to get over the last."""
        table = self._table
        return table.now_ms - max(self._busy_at, table.cut_off_at) > times.SILENCE_MS

    def any_name(self) -> str:
        often = [PUSH] * 5 + [POWER_CUT] * 4 + [WIRE_DROPOUT] * 4 + [spikes.SENSOR, spikes.HALL, JAM]
        return self._chance.choice([*self.kinds, *often])

    def _run_millisecond(self) -> None:
        if self._table.has_timers:
            self._busy_at = self._table.now_ms

    def _push(self) -> None:
        """Never on to another mark or into another gap unseen: no board could notice that."""
        table, chance = self._table, self._chance
        model = table.model
        if not table.wait(lambda: model.is_at_rest, 3000):
            return
        if chance.random() < 0.8:
            table.wait(lambda: table.now_ms - table.powered_at > _RUN_DOWN_MS, _RUN_DOWN_MS)
        step = 360 / model.positions
        off = model.degrees_from_mark
        if abs(off) > _ON_MARK_DEGREES:
            wanted = math.copysign(chance.uniform(_CLEAR_OF_MARK_DEGREES, step - _CLEAR_OF_MARK_DEGREES), off)
        else:
            # While the motor runs down, a push off the mark looks like coasting.
            is_far = table.now_ms - table.powered_at >= _RUN_DOWN_MS and chance.random() < 0.6
            most = step - _CLEAR_OF_MARK_DEGREES if is_far else _ON_MARK_DEGREES + 0.1
            wanted = chance.choice((-1, 1)) * chance.uniform(0.2, most)
        table.note(f"a push by {wanted - off:+.2f}°")
        pieces = math.ceil(abs(wanted - off) / _PUSH_DEGREES_PER_MS)
        for _ in range(pieces):
            if not model.is_at_rest:
                return
            model.angle += (wanted - off) / pieces
            table.run(0.001)

    def _cut_power(self) -> None:
        table, chance = self._table, self._chance
        boards = chance.choice(((PIT,), (BRIDGE,), (BRIDGE,), (PIT, BRIDGE)))
        if chance.random() < 0.35:
            processor = table.processors[chance.choice(boards)]
            if table.wait(lambda: processor.writing, 1500):
                table.run(chance.randrange(processor.stall_ms) / 1000)
        off_ms = self._duration_ms()
        for board in boards:
            if self._switch_off(board):
                table.after(off_ms + chance.randrange(30), partial(self._switch_on, board))

    def _blank_store(self) -> None:
        table = self._table
        board = self._chance.choice((PIT, BRIDGE, BRIDGE))
        if not self._switch_off(board):
            return
        table.flashes[board].contents.clear()
        table.note(f"{board}'s store is blank")
        table.run(self._duration_ms() / 1000)
        self._switch_on(board)
        if board == BRIDGE:
            self.needs_backup = True
        else:
            # A blank pit knows of no neighbour, so its user restores it before anything else.
            table.send_usb(cells.write_commands(PIT, table.setup.pit_backup))
            table.run(_RESTORE_MS / 1000)
            table.wait(lambda: table.flashes[PIT].contents, 10_000)

    def _switch_off(self, board: str) -> bool:
        processor = self._table.processors[board]
        if not processor.is_on:
            return False
        self._table.note(f"{board} loses its power{' in a flash write' if processor.writing else ''}")
        self._table.cut_power(board)
        return True

    def _switch_on(self, board: str) -> None:
        self._table.note(f"{board} has power")
        self._table.power_up(board)

    def _drop_wire(self) -> None:
        table = self._table
        for_ms = self._duration_ms()
        is_short = self._chance.random() < 0.3
        table.note(f"the wire is {'shorted' if is_short else 'cut'} for {for_ms} ms")
        if is_short:
            table.pull_wire(0, for_ms * 1000)
        else:
            table.is_wire_cut = True
        table.wire_faults += 1
        table.after(for_ms, self._mend_wire)

    def _mend_wire(self) -> None:
        table = self._table
        table.wire_faults -= 1
        table.is_wire_cut = table.is_wire_cut and table.wire_faults > 0

    def _jam(self) -> None:
        table = self._table
        for_ms = self._duration_ms()
        table.note(f"jammed for {for_ms} ms")
        table.model.is_jammed = True
        table.after(for_ms, lambda: setattr(table.model, "is_jammed", False))

    def _set_wrong_count(self) -> None:
        """On one board only, and never the default, on which a blank board would agree."""
        if self.needs_backup:
            return
        table, chance = self._table, self._chance
        board, address = chance.choice(((PIT, pit_cells.AP), (BRIDGE, bridge_cells.AP)))
        count = table.setup.positions + chance.choice((-4, -1, 1, 6))
        table.note(f"{board} gets AP {count}")
        table.send_usb(cells.write_commands(board, {address: count}))
        self.needs_backup = True

    def _duration_ms(self) -> int:
        """Short, about as long as the boards' patience, or longer."""
        return self._chance.randint(*self._chance.choice(((30, 300), (300, 1300), (1300, 3500))))
