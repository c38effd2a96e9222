"""The stopping campaign: each modelled motor is calibrated, then makes seeded moves on the virtual table."""

import argparse
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial

from dsd2010.core import bridge_cells as cell
from dsd2010.core.registers import LEFT, RIGHT, stepped
from dsd2010.tools.calibrate.procedure import calibrate
from dsd2010.tools.calibrate.remote import Remote
from dsd2010.tools.sim.model.motor_types import MOTORS
from dsd2010.tools.sim.model.sensor import ReflexSensor
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.table import VirtualTable

LIMIT_DEGREES = 0.1
NO_WAITS = dict.fromkeys((cell.VD, cell.T1, cell.T2, cell.T3, cell.T4, cell.T5), 0)

_SUPPLY_VOLTS = (16.2, 19.8)
_STEPS = (1, 1, 1, 2, 2, 3, 3, 4, 5)  # the start and the stop are the hard parts; 1 in 50 goes far
_FAR_STEPS = range(6, 48)


@dataclass
class Outcome:
    """An offset is how far beyond the mark's centre the bridge came to rest, in degrees."""

    motor: str
    offsets: list[float] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def is_good(self) -> bool:
        return not self.failures and all(abs(offset) <= LIMIT_DEGREES for offset in self.offsets)


def run_campaign(motor: str, moves: int, seed: int = 0) -> Outcome:
    chance = random.Random(f"{motor} {seed}")
    turntable = Turntable(MOTORS[motor], ReflexSensor(noise=random.Random(chance.random())))
    remote = Remote(VirtualTable(turntable))
    remote.write_cells(NO_WAITS)
    remote.write_cells(calibrate(remote, lambda _: None).proposed)
    outcome = Outcome(motor)
    for number in range(moves):
        direction = chance.choice((LEFT, RIGHT))
        steps = chance.choice(_FAR_STEPS if chance.random() < 0.02 else _STEPS)
        turntable.load = chance.choice((0.0, 1.0))
        turntable.supply_volts = chance.choice((*_SUPPLY_VOLTS, chance.uniform(*_SUPPLY_VOLTS)))
        goal = stepped(turntable.position, steps * direction, turntable.positions)
        remote.go(goal, direction)
        remote.port.run(0.3)
        errors = remote.status.errors()
        if (
            errors
            or turntable.relay_switches_under_power
            or not turntable.position == remote.status.position == goal
        ):
            outcome.failures.append(
                f"move {number}, {steps * direction:+} steps to {goal}: {errors}; {turntable}"
            )
            break
        outcome.offsets.append(turntable.degrees_from_mark * direction)
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=1000, help="for each motor")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    is_good = True
    print(f"{'motor':<14} {'moves':>5} {'earliest':>9} {'mean':>8} {'latest':>8}")
    with ProcessPoolExecutor() as pool:
        for outcome in pool.map(partial(run_campaign, moves=arguments.moves, seed=arguments.seed), MOTORS):
            offsets = outcome.offsets or [float("nan")]
            figures = f"{min(offsets):+8.3f}° {sum(offsets) / len(offsets):+7.3f}° {max(offsets):+7.3f}°"
            verdict = "ok" if outcome.is_good else "FAILED"
            print(
                f"{outcome.motor:<14} {len(outcome.offsets):>5} {figures}  {verdict}",
                *outcome.failures,
                flush=True,
            )
            is_good &= outcome.is_good
    return 0 if is_good else 1


if __name__ == "__main__":
    sys.exit(main())
