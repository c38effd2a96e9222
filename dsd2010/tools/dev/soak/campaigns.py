"""The list of campaigns. Each is cut into parts that have a seed of their own."""

import random
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dsd2010.tools.dev.soak import (
    frames,
    fuzz_files,
    fuzz_lines,
    fuzz_neighbours,
    power,
    stall,
    store,
    uptime,
    wear,
    wire,
)
from dsd2010.tools.dev.soak.aligned import rounds as aligned_rounds
from dsd2010.tools.dev.soak.verdict import Figures, Hang, cpu_limit

_HANG_S = 600


@dataclass(frozen=True)
class Campaign:
    run: Callable[[random.Random, int], Figures]
    size: int
    part_size: int

    def parts(self, size: int) -> list[int]:
        return [min(self.part_size, size - done) for done in range(0, size, self.part_size)]


CAMPAIGNS = {
    "power": Campaign(power.run, 10_000, 100),
    "aligned": Campaign(aligned_rounds.run, 1000, 10),
    "store": Campaign(store.run, 200, 50),
    "wire": Campaign(wire.run, 160, 20),
    "frames-fast": Campaign(partial(frames.run, True), 1_000_000, 50_000),
    "frames-documented": Campaign(partial(frames.run, False), 1_000_000, 50_000),
    "stall-rail": Campaign(stall.run_rail, 60, 10),
    "stall-cells": Campaign(stall.run_cells, 32, 4),
    "wear": Campaign(wear.run, 40_000, 1_000_000),
    "uptime-wrap": Campaign(uptime.run_wraps, 100, 20),
    "uptime-idle": Campaign(uptime.run_gaps, 16, 4),
    "fuzz-rail": Campaign(fuzz_lines.run_rail, 3_000_000, 300_000),
    "fuzz-wire": Campaign(fuzz_lines.run_wire, 20_000, 2000),
    "fuzz-pc": Campaign(fuzz_lines.run_pc, 200_000, 20_000),
    "fuzz-infos": Campaign(fuzz_lines.run_infos, 1_000_000, 500_000),
    "fuzz-store": Campaign(fuzz_lines.run_store, 300, 100),
    "fuzz-dtc": Campaign(fuzz_neighbours.run_dtc, 10_000, 1000),
    "fuzz-sfr": Campaign(fuzz_neighbours.run_sfr, 600, 100),
    "fuzz-om32": Campaign(fuzz_neighbours.run_om32, 50_000, 10_000),
    "fuzz-panel": Campaign(fuzz_neighbours.run_panel, 100_000, 20_000),
    "fuzz-mebtron": Campaign(fuzz_neighbours.run_mebtron, 10_000, 2000),
    "fuzz-captures": Campaign(fuzz_files.run_captures, 8000, 1000),
    "fuzz-angle": Campaign(fuzz_files.run_angle_file, 5000, 5000),
    "fuzz-backups": Campaign(fuzz_files.run_backups, 3000, 500),
    "fuzz-names": Campaign(fuzz_files.run_names, 3000, 1000),
    "fuzz-tables": Campaign(fuzz_files.run_sfr_backups, 3000, 1000),
}


def run_part(name: str, seed: int, part: int, size: int) -> Figures:
    with cpu_limit(_HANG_S):
        return CAMPAIGNS[name].run(random.Random(f"{name} {seed} {part}"), size)


def try_part(name: str, seed: int, part: int, size: int) -> Figures | str:
    """A crash or a hang is a violation like any other."""
    try:
        return run_part(name, seed, part, size)
    except (Exception, Hang):
        return traceback.format_exc(limit=-4)
