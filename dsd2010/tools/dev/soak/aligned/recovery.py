"""What the manual tells a user to do after a harm. Then a move must end with every output ready."""

import math
import random

from dsd2010.core import bridge_cells, dtc, pit_cells
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.registers import F_CAN_HOME, F_ERR_COM_M, LEFT, RIGHT, stepped
from dsd2010.tools.dev.soak import cells
from dsd2010.tools.dev.soak.aligned import times
from dsd2010.tools.dev.soak.aligned.commands import Commands
from dsd2010.tools.dev.soak.aligned.harms import Harms
from dsd2010.tools.dev.soak.aligned.outputs import Outputs
from dsd2010.tools.dev.soak.aligned.table import AlignedTable
from dsd2010.tools.dev.soak.table import BRIDGE, PIT
from dsd2010.tools.dev.soak.verdict import Figures, Violation, expect

LEARN_HOLD_MS = 2600  # two seconds, and a flash write

_TRIES = 3
_ANSWER_MS = 4000
_MOVE_MS = 60_000
_READY_MS = 3000
_JUST_SHORT_DEGREES = 1.5  # of a mark: there, "the one to the left" would be a wrong position


class Recovery:
    def __init__(
        self,
        table: AlignedTable,
        outputs: Outputs,
        commands: Commands,
        harms: Harms,
        figures: Figures,
        chance: random.Random,
    ) -> None:
        self._table = table
        self._outputs = outputs
        self._usb = outputs.usb
        self._commands = commands
        self._harms = harms
        self._figures = figures
        self._chance = chance
        self.may_be_learning = False

    def come_to_rest(self, most_ms: int) -> bool:
        """Until the bridge stands, and the reports have said so for as long as news takes."""
        table = self._table
        busy_at = table.now_ms

        def has_rested() -> bool:
            nonlocal busy_at
            is_delayed = self._usb.errors_01 & F_ERR_COM_M or table.is_stalled or table.has_timers
            if is_delayed or self._usb.is_busy or not table.model.is_at_rest:
                busy_at = table.now_ms
            return table.now_ms - busy_at > table.wire_ms(busy_at) + times.USB_MS

        return table.wait(has_rested, most_ms)

    def make_ready(self) -> None:
        """A second try is allowed only where the bridge reports a fault or an unknown position."""
        self._restore_cells()
        for tries in range(_TRIES):
            self._figures.add("second tries", tries == 1)
            target = self._move(self._find_position() if self._usb.is_lost else 0)
            if not self._usb.errors_02:
                self._expect_ready(target)
                return
        raise Violation(f"never ready: error {self._usb.errors_02:02X} after {_TRIES} tries")

    def hold_learn_button(self) -> None:
        self._table.note("the learn button is held")
        self._commands.hold(self._table.learn_button, LEARN_HOLD_MS)
        self.may_be_learning = True

    def tell_position(self) -> None:
        """The nearest track, or as the old manual had it, the one to the left."""
        table = self._table
        model = table.model
        is_left_one = model.degrees_from_mark < -_JUST_SHORT_DEGREES and self._chance.random() < 0.5
        position = table.ahead(LEFT) if is_left_one else model.position
        table.note(f"told that it is at {position}")
        self._write_to_bridge({bridge_cells.PP: position - 1})
        self._figures.add("positions told")

    def _restore_cells(self) -> None:
        table = self._table
        if self.may_be_learning:
            addresses = dict(pit_cells.base_cells(pit_cells.DEFAULT_BASE_ADDRESS))
            table.send_usb(cells.write_commands(PIT, {pit_cells.LEARN: UNUSED} | addresses))
            table.wait(lambda: not table.usb.received, _ANSWER_MS)
        if self._harms.needs_backup:
            table.note("the backups are restored")
            table.send_usb(cells.write_commands(PIT, {pit_cells.AP: table.setup.positions}))
            self._write_to_bridge(table.setup.bridge_backup)
        self.may_be_learning = self._harms.needs_backup = False

    def _write_to_bridge(self, values: dict[int, int]) -> None:
        """Each is read back, as the tools do."""
        table = self._table
        heard = self._usb.bridge_cells
        for address, value in values.items():
            heard.pop(address, None)
            table.send_usb(
                cells.write_commands(BRIDGE, {address: value}) + cells.read_command(BRIDGE, address)
            )
            table.wait(lambda address=address: address in heard, _ANSWER_MS)  # type: ignore[misc]
            expect(heard.get(address) == value, f"never ready: the bridge's cell {address:02X} is not set")
        self.come_to_rest(_ANSWER_MS)

    def _find_position(self) -> int:
        """Returns the direction in which the magnet is near, if the bridge is to find that."""
        table, chance = self._table, self._chance
        model = table.model
        step = 360 / model.positions
        if self._usb.flags_02 & F_CAN_HOME and model.has_magnet and chance.random() < 0.6:
            direction = chance.choice((LEFT, RIGHT))
            model.angle = -direction * chance.uniform(0.5, 1.5) * step  # a whole turn would take too long
            table.note("pushed near the magnet")
            self._figures.add("searches for the magnet")
            return direction
        if table.setup.partner != "DTC" and chance.random() < 0.2:
            model.angle = chance.uniform(-0.6, 0.6)
            self.hold_learn_button()
            self._restore_cells()
            self.come_to_rest(_ANSWER_MS)
            self._figures.add("positions told by the learn button")
        else:
            if chance.random() < 0.7:
                off = chance.uniform(-1, 1) * chance.choice((0.3, 1.2, 1.2))
                model.angle += math.remainder(off - model.degrees_from_mark, step)
            self.tell_position()
        return 0

    def _move(self, homing_direction: int) -> int:
        table, chance, commands = self._table, self._chance, self._commands
        direction = homing_direction or chance.choice((LEFT, RIGHT))
        steps = chance.choice((0, 1, 1, 1, 2))
        if homing_direction:
            beyond_magnet = stepped(1, direction, table.model.positions)
            steps = (beyond_magnet - table.model.position) * direction
        elif abs(table.model.degrees_from_mark) > _JUST_SHORT_DEGREES / 2:
            steps = 2  # a nearer target may lie behind the bridge, and a whole turn away
        if table.setup.partner == "DTC":
            commands.prepare_dtc()
        target = commands.give(chance.choice(list(commands.exact)), steps, direction)
        expect(self.come_to_rest(_MOVE_MS), f"never ready: the move to {target} does not end")
        return target

    def _expect_ready(self, target: int) -> None:
        table, outputs = self._table, self._outputs
        if table.setup.relays == pit_cells.RELAYS_BY_DTC:
            self._commands.send_dtc(dtc.TRACK_RELAY, 1, target)
        is_ready = table.wait(lambda: not outputs.not_ready_at(target), _READY_MS)
        errors = f"errors {self._usb.errors_01:02X} {self._usb.errors_02:02X}"
        expect(is_ready, f"never ready at {target}, with {errors}: {', '.join(outputs.not_ready_at(target))}")
        self._figures.add("times ready again")
