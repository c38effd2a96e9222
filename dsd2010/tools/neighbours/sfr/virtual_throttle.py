"""An SFR2000 on the virtual Multibus. It changes only when the controller serves it, once a cycle."""

import math
from collections import deque
from collections.abc import Callable

from dsd2010.tools.neighbours.sfr.messages import Drive, Fault, State
from dsd2010.tools.neighbours.sfr.tables import VEHICLES, Entry

CYCLE_MS = 100
FULL_SPEED = 255


class VirtualThrottle:
    """`target` is its knob, and `state` and `fault` may be set as a hand on it would."""

    def __init__(self, vehicle: int) -> None:
        self.state = State.DRIVING
        self.fault = Fault.NONE
        self.direction = 0
        self.target = 0
        self.limit = FULL_SPEED
        self.vehicle = vehicle
        self.track = 0
        self.leader = 0
        self.takes_leaders_direction = False
        self.max_decivolts = self.acceleration_s = self.braking_s = 0
        self._speed = 0.0
        self._drives: list[Drive] = []
        self._steps: deque[tuple[State, Callable[[], None] | None]] = deque()
        self.load(vehicle, VEHICLES.fresh())

    @property
    def actual(self) -> int:
        """Rounded up, so that zero means at rest."""
        return math.ceil(round(self._speed, 6))

    @property
    def is_changing_state(self) -> bool:
        return bool(self._steps)

    def drive(self, order: Drive) -> None:
        self._drives.append(order)

    def go_through(self, panel: State, load: Callable[[], None], end: State = State.DRIVING) -> None:
        """Each change of state takes a cycle."""
        self._steps = deque(((panel, None), (State.LOADING, load), (end, None)))

    def uncouple(self) -> None:
        self._steps = deque(((State.DRIVING, self.halt),))

    def load(self, vehicle: int, settings: Entry) -> None:
        self.vehicle = vehicle
        self.max_decivolts = settings.values["max_volts"]
        self.acceleration_s = settings.values["acceleration_s"]
        self.braking_s = settings.values["braking_s"]

    def halt(self) -> None:
        self.target = 0
        self._speed = 0.0

    def follow(self, leader: "VirtualThrottle") -> None:
        self.target, self.limit, self._speed = leader.target, leader.limit, leader._speed
        if self.takes_leaders_direction:
            self.direction = leader.direction

    def run_cycle(self, is_stopped: bool) -> None:
        while self._drives:
            self._obey(self._drives.pop(0))
        if self._steps:
            self.state, action = self._steps.popleft()
            if action:
                action()
        if is_stopped or self.fault not in (Fault.NONE, Fault.OVERCURRENT):
            self.halt()
        elif self.state != State.COUPLED:
            self._ramp()

    def _obey(self, order: Drive) -> None:
        for name, value in vars(order).items():
            if value is not None:
                setattr(self, "_speed" if name == "actual" else name, value)

    def _ramp(self) -> None:
        """The times are those between rest and full speed."""
        gap = min(self.target, self.limit) - self._speed
        if gap:
            seconds = self.acceleration_s if gap > 0 else self.braking_s
            most = FULL_SPEED * CYCLE_MS / 1000 / seconds if seconds else FULL_SPEED
            self._speed += min(max(gap, -most), most)
