"""The single wire is cut, shorted or noisy under way, and is then mended."""

import math
import random

from dsd2010.core.registers import ENDLESS, F_ERR_COM_M, F_WAS_CUT, LEFT, RIGHT
from dsd2010.tools.dev.soak.table import ALIGNED_DEGREES, SoakTable, quick_flashes
from dsd2010.tools.dev.soak.verdict import Figures, expect

_SILENCE_S = 1.0  # docs/wire.md
_FAULTS = ("cut", "shorted", "drowned in noise", "with spikes")


def run(chance: random.Random, faults: int) -> Figures:
    figures = Figures()
    for fault in _FAULTS:
        figures.add(fault, 0)
    for _ in range(faults):
        _one_fault(chance, figures)
    return figures


def _one_fault(chance: random.Random, figures: Figures) -> None:
    is_fast = chance.random() < 0.5
    table = SoakTable(chance, quick_flashes(is_fast))
    model = table.turntable
    direction = chance.choice((LEFT, RIGHT))
    fault = chance.choice(_FAULTS)
    is_direct = chance.random() < 0.2
    is_lasting = fault != "with spikes" and chance.random() < 0.7
    steps = 9 if is_lasting else 4
    target = table.ahead(steps * direction)
    table.catch_up()
    if is_direct:
        table.remote.drive(chance.randrange(40, 80), direction)
    else:
        table.remote.start(ENDLESS | 1 if is_lasting and chance.random() < 0.3 else target, direction)
    table.run_until(lambda: model.duty, 3)
    table.run(chance.uniform(0, 1))

    figures.add(fault)
    if is_lasting:
        _apply(table, fault, _SILENCE_S + 0.02, chance)
        expect(not (is_direct and model.duty), f"direct drive outlasted a wire {fault}")
        given_up_at = model.angle
        _apply(table, fault, chance.uniform(0.5, 1.5), chance)
        expect(table.status.errors_01 & F_ERR_COM_M, f"no E1 with the wire {fault}")
        expect(not table.is_white, f"white signals with the wire {fault}")
    else:
        _apply(table, fault, chance.uniform(0.02, 2 if fault == "with spikes" else 1.4), chance)
        if is_direct:
            table.remote.stop()
    table.come_to_rest()
    table.expect_no_start(1, f"the bridge resumed after a wire {fault}")
    expect(table.starts == 1, f"the motor started {table.starts} times with a wire {fault}")
    is_cut_short = not is_direct and model.position != target
    if is_cut_short:
        lasting_e1 = F_ERR_COM_M | F_WAS_CUT
        is_flagged = table.status.errors_01 & lasting_e1 == lasting_e1 and not table.status.errors_02
        expect(is_flagged, f"a move that a wire {fault} cut short shows {table.status.errors()}")
    else:
        expect(not table.status.errors(), f"after a wire {fault}: {table.status.errors()}")
    table.expect_truth()
    if not is_direct:
        is_on_mark = abs(model.degrees_from_mark) <= ALIGNED_DEGREES
        expect(is_on_mark, f"it stopped between two marks after a wire {fault}")
        expect(table.is_white != is_cut_short, f"the wrong signals after a wire {fault}")
        step = 360 / model.positions
        expect(0 < round(model.angle * direction / step) <= steps, "it passed its target")
        figures.add("moves that went on to their target", model.position == target)
        if is_lasting:
            marks = round(model.angle * direction / step) - math.floor(given_up_at * direction / step)
            expect(marks <= 2, f"it went on for {marks} marks after the second of silence")
            figures.add("stops at the next mark", marks <= 1)
            figures.add("at the one after", marks == 2)
    if is_cut_short or chance.random() < 0.3:
        target = table.ahead(-direction)
        table.remote.start(target, -direction)
        table.finish_move()
        table.expect_arrival(target)


def _apply(table: SoakTable, fault: str, seconds: float, chance: random.Random) -> None:
    total_us = round(seconds * 1000) * 1000
    if fault == "shorted":
        table.pull_wire(0, total_us)
    elif fault != "cut":
        is_drowned = fault == "drowned in noise"
        mean_gap_us = 250 if is_drowned else chance.choice((2000, 10_000, 50_000))
        at_us = 0
        while (at_us := at_us + 1 + round(chance.expovariate(1 / mean_gap_us))) < total_us:
            table.pull_wire(at_us, chance.randint(20, 200) if is_drowned else chance.randint(1, 60))
    table.is_wire_cut = fault == "cut"
    table.run(seconds)
    table.is_wire_cut = False
