"""Power cuts of either board or both, one after another on the same table and the same real littlefs."""

import random

from dsd2010.core import bridge_cells, pc_commands
from dsd2010.core.registers import F_LIGHT_ON, F_TURN_GO, LEFT, RIGHT
from dsd2010.tools.dev.soak import cells
from dsd2010.tools.dev.soak.flash_chip import FlashChip
from dsd2010.tools.dev.soak.table import BRIDGE, PIT, SoakTable, quick_flashes
from dsd2010.tools.dev.soak.verdict import Figures, expect

_STALLS_MS = (3, 3, 3, 45, 45, 45, 45, 45, 45, 400)
_STOP = pc_commands.encode(pc_commands.SET_FLAGS_01, 0, F_TURN_GO)
_SAVED_WITHIN_S = 0.4  # of a write at rest, stalls apart
_LOOKED_WITHIN_S = 1.0  # docs/aligned.md


class _Run:
    def __init__(self, chance: random.Random) -> None:
        self.figures = Figures()
        self._chance = chance
        self._chips = {PIT: FlashChip(PIT), BRIDGE: FlashChip(BRIDGE)}
        self._is_fast = chance.random() < 0.8
        self._table = table = SoakTable(chance, quick_flashes(self._is_fast, flashes=self._chips))
        self._old = {board: cells.settings_in(chip, board) for board, chip in self._chips.items()}
        self._new = dict(self._old)
        self._stall_s = 0.0
        self._looked_by_us = 0
        table.turntable.has_magnet = chance.random() < 0.3
        table.catch_up()
        if table.turntable.has_magnet:
            for direction in (LEFT, RIGHT):
                self._move(direction)

    def cut_once(self) -> None:
        chance, table = self._chance, self._table
        table.run_until(lambda: not any(each.writing for each in table.processors.values()), 2)
        stall_ms = chance.choice(_STALLS_MS)
        self._stall_s = stall_ms / 1000
        for processor in table.processors.values():
            processor.stall_ms = stall_ms
        boards = chance.choice(((PIT,), (BRIDGE,), (BRIDGE,), (PIT, BRIDGE)))
        writes_cells = chance.random() < 0.4
        if writes_cells:  # the look at a position that was just set is a change too, and puts the save off
            table.run(max(self._looked_by_us - table.now_us, 0) / 1e6)
        starts = table.starts
        began_us = table.now_us
        is_fast = table.pit.link.is_fast  # after a restart it may take seconds to become so
        span_s = self._write_cells() if writes_cells else self._set_off()
        self._run_to_cut(chance.choice(boards), span_s, 1 if writes_cells else chance.choice((1, 1, 2)))
        is_due = is_fast and (table.now_us - began_us) / 1e6 > _SAVED_WITHIN_S + 2 * self._stall_s
        # An order that the pit has not yet handed over may still be obeyed.
        is_ordered = not writes_cells and table.starts == starts and len(boards) == 1
        is_ordered = is_ordered and (boards == (PIT,) or not table.status.is_active)
        starts = table.starts
        self._cut(boards)
        self._check_cells(must_be_new=is_due)
        self._restore(boards)
        if is_ordered:
            table.run(0.3)
            table.send_serial(_STOP)  # or the pit would wait for seconds for a bridge that has forgotten it
        table.come_to_rest()
        if writes_cells:
            table.run(_SAVED_WITHIN_S + self._stall_s if self._is_fast else 1.5)
            self._old = self._check_cells(must_be_new=False)
            self._new = dict(self._old)
        elif chance.random() < 0.1:
            table.run(1)
        expect(is_ordered or table.starts == starts, f"the motor started after a cut of {boards}")
        table.expect_truth()
        self.figures.add("times position unknown", table.is_lost)
        if table.is_lost:
            expect(BRIDGE in boards, "a cut of the pit alone cost the position")
            self._recover()
        elif chance.random() < 0.05:
            self._move(chance.choice((LEFT, RIGHT)))

    def finish(self) -> None:
        for chip in self._chips.values():
            chip.check_program()

    def _write_cells(self) -> float:
        chance = self._chance
        for board, old in self._old.items():
            values = {at: chance.randrange(256) for at in chance.sample(cells.HARMLESS[board], 4)}
            self._new[board] = old | values
            self._table.send_serial(cells.write_commands(board, values))
        return _SAVED_WITHIN_S + 2 * self._stall_s + 0.1

    def _set_off(self) -> float:
        """Returns how long it takes, about."""
        chance, table = self._chance, self._table
        direction = chance.choice((LEFT, RIGHT))
        table.send_serial(pc_commands.encode(pc_commands.SET_FLAGS_01, chance.randrange(2), F_LIGHT_ON))
        if chance.random() < 0.25:
            table.remote.drive(chance.randrange(40, 80), direction)
            return 0.6
        steps = chance.choice((1, 1, 1, 2))
        table.remote.start(table.ahead(steps * direction), direction)
        return 1.1 + 0.6 * steps + 2 * self._stall_s + (0 if self._is_fast else 0.4)

    def _run_to_cut(self, board: str, span_s: float, write_number: int) -> None:
        """To any instant, or into one of the board's next flash writes."""
        chance, table = self._chance, self._table
        if chance.random() < 0.55:
            table.run(chance.uniform(0, span_s))
            return
        processor = table.processors[board]
        wanted = processor.writes + (write_number if board == BRIDGE else 1)
        end_us = table.now_us + span_s * 1e6
        table.run_until(lambda: processor.writes >= wanted or table.now_us >= end_us, span_s + 1)
        table.run(chance.randrange(processor.stall_ms) / 1000)

    def _cut(self, boards: tuple[str, ...]) -> None:
        table, figures = self._table, self.figures
        figures.add("cuts")
        figures.add("with the bridge turning", not table.turntable.is_at_rest)
        torn = []
        for board in boards:
            writing = table.processors[board].writing
            table.cut_power(board)
            if writing:
                torn.append(self._chips[board].tear(*writing, self._chance))
            self._chips[board].restart()
        figures.add("inside a flash write", bool(torn))
        figures.add("of those in an erase", any(torn))

    def _restore(self, boards: tuple[str, ...]) -> None:
        chance, table = self._chance, self._table
        table.run(chance.uniform(1.0, 1.5) if chance.random() < 0.05 else chance.uniform(0.04, 0.1))
        for board in chance.sample(boards, len(boards)):
            table.power_up(board)
            table.run(chance.uniform(0, 0.02))

    def _check_cells(self, must_be_new: bool) -> dict[str, dict[int, int]]:
        found = {board: cells.settings_in(chip, board) for board, chip in self._chips.items()}
        for board, new in self._new.items():
            wrong = cells.differences(found[board], new if must_be_new else self._old[board], new)
            expect(not wrong, f"{board}: {wrong}")
        return found

    def _recover(self) -> None:
        chance, table = self._chance, self._table
        model = table.turntable
        direction = chance.choice((LEFT, RIGHT))
        if model.has_magnet and chance.random() < 0.2:
            model.angle = -direction * chance.uniform(3, 12)  # by hand; a whole turn would take too long
            target = chance.choice((48, 1, 2))
            table.remote.start(target, direction)
            table.finish_move(90)
            table.expect_arrival(target)
            self.figures.add("found by the Hall sensor")
            return
        if not model.has_magnet and chance.random() < 0.4:
            table.remote.start(table.ahead(direction), direction)
            table.expect_no_start(0.3 if self._is_fast else 0.8, "a lost bridge took a target")
            self.figures.add("targets refused")
        model.angle -= model.degrees_from_mark
        table.send_serial(cells.write_commands(BRIDGE, {bridge_cells.PP: model.position - 1}))
        table.run_until(lambda: not table.is_lost and table.status.position == model.position, 3)
        self._looked_by_us = table.now_us + round(_LOOKED_WITHIN_S * 1e6)

    def _move(self, direction: int) -> None:
        table = self._table
        target = table.ahead(direction)
        table.remote.start(target, direction)
        table.finish_move()
        table.expect_arrival(target)


def run(chance: random.Random, cuts: int) -> Figures:
    table = _Run(chance)
    for _ in range(cuts):
        table.cut_once()
    table.finish()
    return table.figures
