"""A round is a mix of commands, harms and stops, and mostly the way back to "ready"."""

import random
from collections.abc import Sequence

from dsd2010.core import dtc, pit_cells
from dsd2010.core.registers import F_ERR_ABORT, F_ERR_NOACTIV, F_NOT_ALIGNED
from dsd2010.tools.dev.soak.aligned import harms, spikes
from dsd2010.tools.dev.soak.aligned.claims import Judge
from dsd2010.tools.dev.soak.aligned.commands import Commands
from dsd2010.tools.dev.soak.aligned.outputs import Outputs
from dsd2010.tools.dev.soak.aligned.recovery import Recovery
from dsd2010.tools.dev.soak.aligned.setup import Setup, any_setup
from dsd2010.tools.dev.soak.aligned.stops import USB_STOP, Stops
from dsd2010.tools.dev.soak.aligned.table import AlignedTable
from dsd2010.tools.dev.soak.verdict import Figures, Violation, expect

_STALLS_MS = (3, 45, 45, 45, 400)
_START_MS = 3000
_SHORT_MOVE_MS = 4500
_REST_MS = 30_000
_NOTICED_MS = 2000  # long enough to show an output that never notices a push
_DIARY_LINES = 14
_FORGET_THE_MOVE = (harms.POWER_CUT, harms.BLANK_STORE)  # a pit that restarts cannot flag a move


class _Run:
    def __init__(self, chance: random.Random, setup: Setup, harm_names: Sequence[str]) -> None:
        self.figures = figures = Figures()
        self.table = table = AlignedTable(chance, setup)
        self._chance = chance
        self._harm_names = harm_names
        self._outputs = outputs = Outputs(table)
        self._judge = Judge(table, outputs, figures)
        self._commands = commands = Commands(table, outputs, chance)
        self._harms = harms.Harms(table, chance)
        self._stops = Stops(table, commands, self._harms, figures, chance)
        self._recovery = Recovery(table, outputs, commands, self._harms, figures, chance)

    def begin(self) -> None:
        self.table.wait(lambda: self._outputs.usb.position, _START_MS)
        self._recovery.come_to_rest(_START_MS)
        if self.table.setup.partner == "DTC":
            self._commands.prepare_dtc()

    def play_round(self, must_recover: bool) -> None:
        table, chance, recovery = self.table, self._chance, self._recovery
        self.figures.add("rounds")
        stall_ms = chance.choice(_STALLS_MS)
        for processor in table.processors.values():
            processor.stall_ms = stall_ms
        table.note(f"a new round, with flash writes of {stall_ms} ms")
        starts = table.starts
        acts = ["command"] * chance.choice((0, 1, 1, 1, 1, 2)) + ["harm"] * chance.choice(
            (0, 1, 1, 1, 2, 2, 4)
        )
        if chance.random() < 0.4:
            chance.shuffle(acts)
        if chance.random() < 0.4:
            after_commands = len(acts) - acts[::-1].index("command") if "command" in acts else 0
            acts.insert(chance.randint(after_commands, len(acts)), "stop")
        target = 0
        harms_done = []
        for act in acts:
            if act == "command":
                target = self._commands.give_any()
                self.figures.add("commands")
                if chance.random() < 0.6:  # or most stops and harms would come before the motor starts
                    table.wait(lambda: table.model.duty, _START_MS // 2)
            elif act == "stop":
                self._stops.give()
            else:
                harms_done.append(self._harm())
            table.run(chance.uniform(0, chance.choice((0.1, 1.0, 2.0))))
        is_undisturbed = self._settle(harms.PUSH in harms_done) and "stop" not in acts
        is_only_move = acts.count("command") == 1 and table.starts != starts
        if target and is_undisturbed and is_only_move and not set(harms_done) & set(_FORGET_THE_MOVE):
            self._expect_no_silent_failure(target)
        self._stops.release()
        if must_recover or self._outputs.usb.is_lost or chance.random() < 0.5:
            recovery.make_ready()
            self._set_position_needlessly()

    def _harm(self) -> str:
        name = self._chance.choice(self._harm_names) if self._harm_names else self._harms.any_name()
        self._harms.kinds[name]()
        self.figures.add("trains of spikes" if name in spikes.INPUTS else name)
        self._recovery.may_be_learning |= name == spikes.LEARN_BUTTON
        return name

    def _settle(self, was_pushed: bool) -> bool:
        """False if it took a stop to bring the bridge to rest."""
        table, recovery = self.table, self._recovery
        table.wait(lambda: not table.has_timers, _REST_MS)
        has_ended = not self._commands.is_driving and recovery.come_to_rest(_SHORT_MOVE_MS)
        self._commands.is_driving = False
        if not has_ended:
            self._stops.give(USB_STOP)
            expect(
                recovery.come_to_rest(_REST_MS), "never ready: the bridge stays busy or silent after a stop"
            )
        if table.setup.partner == "DTC":
            self._commands.prepare_dtc()
            if table.setup.relays == pit_cells.RELAYS_BY_DTC:
                self._commands.send_dtc(dtc.TRACK_RELAY, 1, table.model.position)  # a careless program
                table.run(0.2)
        if was_pushed:
            table.run(_NOTICED_MS / 1000)
        return has_ended

    def _expect_no_silent_failure(self, target: int) -> None:
        usb = self._outputs.usb
        is_flagged = usb.errors_01 & (F_NOT_ALIGNED | F_ERR_ABORT | F_ERR_NOACTIV) or usb.errors_02
        position = self._judge.true_position
        expect(
            is_flagged or position == target, f"sent to {target}, it ended at {position} and flags nothing"
        )

    def _set_position_needlessly(self) -> None:
        """Neither way may harm a bridge that knows where it is."""
        luck = self._chance.random()
        if luck < 0.05:
            self._recovery.tell_position()
        elif luck < 0.08 and self.table.setup.partner != "DTC":
            self._recovery.hold_learn_button()


def run(
    chance: random.Random, rounds: int, setup: Setup | None = None, harm_names: Sequence[str] = ()
) -> Figures:
    """A test can aim it with a setup and a choice of harms."""
    played = _Run(chance, setup or any_setup(chance), harm_names)
    table = played.table
    try:
        played.begin()
        for done in range(1, rounds + 1):
            played.play_round(must_recover=done == rounds)
    except Violation as violation:
        table.note("the violation")
        violation.add_note("\n".join((str(table.setup), *table.diary[-_DIARY_LINES:])))
        raise
    played.figures.add("seconds", table.now_ms // 1000)
    return played.figures
