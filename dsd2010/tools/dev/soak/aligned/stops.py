"""Every way to stop the bridge, and the watch that each stop gets through."""

import random
from collections.abc import Callable
from dataclasses import dataclass

from dsd2010.core import dtc, pc_commands
from dsd2010.core.registers import F_TURN_GO
from dsd2010.tools.dev.soak import rail
from dsd2010.tools.dev.soak.aligned import times
from dsd2010.tools.dev.soak.aligned.commands import TAP_MS, Commands
from dsd2010.tools.dev.soak.aligned.harms import Harms
from dsd2010.tools.dev.soak.aligned.table import AlignedTable
from dsd2010.tools.dev.soak.verdict import Figures, Violation
from dsd2010.tools.station.waveforms import dcc_levels

USB_STOP = "stop on USB"

_MOST_STEPS = 2.1  # to the next mark, or to the one after if it is too fast for that
_STOP = pc_commands.encode(pc_commands.SET_FLAGS_01, 0, F_TURN_GO) + pc_commands.encode(
    pc_commands.DIRECT_DRIVE, 0, 0
)
_DCC_EMERGENCY_STOP = [*dcc_levels(bytes.fromhex("BF 86 39")), 58, 58, 58, 58]
_EMERGENCY_PRESS_MS = 80


@dataclass(frozen=True)
class _Kind:
    give: Callable[[], None]
    is_at_once: bool = False
    is_on_rail: bool = False  # a spike can spoil its only packet
    starts_at_rest: bool = False  # it is a stop only while the pit knows of a move


@dataclass
class _Promise:
    name: str
    is_at_once: bool
    given_at_ms: int
    stalled_ms: int
    due: tuple[float, int] | None = None  # the angle and the motor's starts when it must have arrived


class Stops:
    def __init__(
        self, table: AlignedTable, commands: Commands, harms: Harms, figures: Figures, chance: random.Random
    ) -> None:
        self._table = table
        self._harms = harms
        self._figures = figures
        self._chance = chance
        self._promise: _Promise | None = None
        self._kinds = kinds = {
            USB_STOP: _Kind(lambda: table.send_usb(_STOP)),
            "emergency-stop input": _Kind(
                lambda: commands.hold(table.emergency_stop, _EMERGENCY_PRESS_MS), is_at_once=True
            ),
            "step key as a stop": _Kind(
                lambda: commands.key(rail.STEP_KEY, chance.random() < 0.5),
                is_on_rail=True,
                starts_at_rest=True,
            ),
            "hand switch as a stop": _Kind(
                lambda: commands.hold(table.hand_contact, TAP_MS), starts_at_rest=True
            ),
        }
        if not table.setup.is_motorola:
            kinds["emergency stop on the rail"] = _Kind(
                lambda: commands.send_rail(_DCC_EMERGENCY_STOP), is_at_once=True, is_on_rail=True
            )

        def by_dtc(command: int, *values: int) -> None:
            commands.send_dtc(dtc.OPEN)
            commands.send_dtc(command, *values)

        if table.setup.partner == "PC":
            kinds["stop on RS232"] = _Kind(lambda: commands.send_serial(_STOP))
        elif table.setup.partner == "DTC":
            kinds["DTC stop at once"] = _Kind(lambda: by_dtc(dtc.STOP, dtc.STOP_NOW), is_at_once=True)
            kinds["DTC stop at the next"] = _Kind(lambda: by_dtc(dtc.STOP, dtc.STOP_AT_NEXT))
            kinds["DTC close"] = _Kind(lambda: by_dtc(dtc.CLOSE))
        else:
            kinds["stop on the display board"] = _Kind(
                lambda: commands.press_on_panel("push"), starts_at_rest=True
            )
        table.devices.append(self._run_millisecond)

    def give(self, name: str = "") -> None:
        """Any kind, unless one is named. The motor must stay off until `release`."""
        table = self._table
        name = name or self._chance.choice(list(self._kinds))
        kind = self._kinds[name]
        table.note(name)
        was_running, stalled_ms = table.model.duty > 0, table.stalled_ms
        kind.give()
        self.release()
        if (kind.is_on_rail or kind.starts_at_rest) and not self._harms.is_calm:
            return
        if kind.starts_at_rest and not (was_running and table.model.duty):
            return
        self._promise = _Promise(name, kind.is_at_once, table.now_ms, stalled_ms)
        self._figures.add("stops")
        self._figures.add("of those with the motor on", was_running)

    def release(self) -> None:
        self._promise = None

    def _run_millisecond(self) -> None:
        promise = self._promise
        if not promise:
            return
        table = self._table
        model = table.model
        if promise.due:
            angle, starts = promise.due
            if table.starts != starts:
                raise Violation(f"the motor started after the {promise.name}")
            if model.duty and abs(model.angle - angle) > _MOST_STEPS * 360 / model.positions:
                raise Violation(f"the bridge went on past two marks after the {promise.name}")
            return
        since_ms = promise.given_at_ms - times.SILENCE_MS
        was_cut_off = table.cut_off_at >= since_ms
        age = table.now_ms - promise.given_at_ms - (table.stalled_ms - promise.stalled_ms)
        must_cut_motor = promise.is_at_once and not was_cut_off
        if age <= times.COMMAND_MS + table.wire_ms(since_ms) + (times.SILENCE_MS if was_cut_off else 0):
            if must_cut_motor and model.duty:
                self._figures.peak("ms from an emergency stop to the motor", age)
        elif must_cut_motor and model.duty:
            raise Violation(f"the motor still runs {age} ms after the {promise.name}")
        else:
            promise.due = model.angle, table.starts
