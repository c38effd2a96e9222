"""Every way to set the bridge going. Each returns when its order has reached the pit."""

import random
from collections.abc import Callable

from dsd2010.core import dtc, pc_commands
from dsd2010.core.registers import ENDLESS, F_TURN_DIR, F_TURN_GO, LEFT, RIGHT
from dsd2010.tools.dev.soak import rail
from dsd2010.tools.dev.soak.aligned import times
from dsd2010.tools.dev.soak.aligned.outputs import Outputs
from dsd2010.tools.dev.soak.aligned.table import AlignedTable
from dsd2010.tools.sim.ports import Switch

TAP_MS = 120

_TRACK_KEYS = 24
_PANEL_ORDERS_MS = 1500


class Commands:
    def __init__(self, table: AlignedTable, outputs: Outputs, chance: random.Random) -> None:
        self._table = table
        self._outputs = outputs
        self._chance = chance
        self.is_driving = False  # no flag shows direct drive that waits to start; for the user to clear
        self.exact: dict[str, Callable[[int, int], None]] = {"USB": self._by_usb}
        self.others: dict[str, Callable[[int, int], None]] = {
            "track key": self._track_key,
            "step key": lambda _, direction: self.key(rail.STEP_KEY, direction == LEFT),
            "turn key": lambda _, direction: self.key(rail.TURN_KEY, direction == LEFT),
            "hand switch": self._hand_switch,
            "endless turn": lambda _, direction: self._by_usb(ENDLESS | 1, direction),
            "direct drive": self._direct_drive,
        }
        if table.setup.partner == "PC":
            self.exact["RS232"] = self._by_rs232
        elif table.setup.partner == "DTC":
            self.exact["DTC"] = self._by_dtc
        else:
            self.others["display board"] = self._display_board

    def give(self, name: str, steps: int, direction: int) -> int:
        """Returns the position that was meant."""
        target = self._table.ahead(steps * direction)
        self._table.note(f"{name}: {'left' if direction == LEFT else 'right'} to {target}")
        (self.exact | self.others)[name](target, direction)
        return target

    def give_any(self) -> int:
        """Returns the target if the command names one exactly, or else 0."""
        chance = self._chance
        name = chance.choice([*self.exact, *self.exact, *self.others])
        target = self.give(name, chance.choice((0, 1, 1, 2, 2, 3, 5)), chance.choice((LEFT, RIGHT)))
        return target if name in self.exact else 0

    def key(self, address: int, is_green: bool) -> None:
        self.send_rail(rail.key_levels(address, is_green, self._table.setup.is_motorola))

    def send_rail(self, levels: list[int]) -> None:
        self._table.send_rail(levels)
        self._table.run(self._table.rail_backlog_us / 1e6 + 0.01)

    def send_serial(self, data: bytes) -> None:
        self._table.send_serial(data)
        self._table.run(self._table.serial_backlog_us / 1e6 + 0.01)

    def send_dtc(self, command: int, *values: int) -> None:
        datagram = bytearray(dtc.FRAMING + len(values))
        dtc.encode(datagram, command, dtc.packed(*values) if values else 0)
        self.send_serial(bytes(datagram))

    def prepare_dtc(self) -> None:
        """A program opens the DTC anew after a restart of the pit, and resets a stop."""
        if not self._outputs.dtc.is_open:
            self.send_dtc(dtc.OPEN)
        if self._outputs.dtc.state == dtc.STOPPED:
            self.send_dtc(dtc.RESET)

    def hold(self, switch: Switch, for_ms: int) -> None:
        switch.is_closed = True
        self._table.run(for_ms / 1000)
        switch.is_closed = False

    def press_on_panel(self, button: str) -> None:
        panel = self._outputs.panel
        assert panel
        panel.press(button)
        panel.release(button)
        self._table.run(TAP_MS / 1000)

    def _by_usb(self, target: int, direction: int) -> None:
        self._table.send_usb(_go(target, direction))
        self._table.run(0.01)

    def _by_rs232(self, target: int, direction: int) -> None:
        self.send_serial(_go(target, direction))

    def _by_dtc(self, target: int, direction: int) -> None:
        self.prepare_dtc()
        self.send_dtc(dtc.MOVE, dtc.TURNING_LEFT if direction == LEFT else dtc.TURNING_RIGHT, target, 0)

    def _track_key(self, target: int, direction: int) -> None:
        setup = self._table.setup
        self.key(rail.DIRECTION_KEY, direction == LEFT)
        track = target if target <= _TRACK_KEYS else target - setup.positions // 2
        self.send_rail(rail.track_levels(track, setup.is_motorola))

    def _hand_switch(self, _: int, direction: int) -> None:
        self._table.hand_direction.is_closed = direction == LEFT
        self.hold(self._table.hand_contact, self._chance.choice((TAP_MS, TAP_MS, 900)))
        self._table.run(times.COMMAND_MS / 1000)

    def _direct_drive(self, _: int, direction: int) -> None:
        options = pc_commands.DIRECT_RUN | (pc_commands.DIRECT_LEFT if direction == LEFT else 0)
        self.is_driving = True
        power = self._chance.randrange(40, 80)
        self._table.send_usb(pc_commands.encode(pc_commands.DIRECT_DRIVE, power, options))
        self._table.run(0.01)

    def _display_board(self, _: int, direction: int) -> None:
        panel = self._outputs.panel
        assert panel
        button = self._chance.choice(("push", "push", "step_left" if direction == LEFT else "step_right"))
        if button == "push":
            panel.rotate(direction * self._chance.randint(0, 3))
        self.press_on_panel(button)
        self._table.wait(lambda: self._outputs.usb.is_busy, _PANEL_ORDERS_MS)


def _go(target: int, direction: int) -> bytes:
    flags = F_TURN_GO | (F_TURN_DIR if direction == LEFT else 0)
    return pc_commands.encode(pc_commands.SET_TARGET, target) + pc_commands.encode(
        pc_commands.SET_FLAGS_01, flags, F_TURN_GO | F_TURN_DIR
    )
