"""The motor's output stage and its direction relay. The relay never switches under power."""

from dsd2010.core.bridge_cells import INV_DIR, PB1
from dsd2010.core.compat import const
from dsd2010.core.ports import MotorStage, Output
from dsd2010.core.registers import LEFT, RIGHT

POLL_MS = const(2)
# Nothing brakes the motor. From the last pulse until it stands, and the relay may switch:
RUN_DOWN_MS = const(200)
COASTING_MS = const(8)  # more, for each 127th of power
RELAY_SETTLE_MS = const(30)


class Motor:
    """Call `power` or `rest` every few ms, with the time since the last call, until it `is_at_rest`."""

    def __init__(self, stage: MotorStage, relay: Output, cells: bytearray) -> None:
        self._stage = stage
        self._relay = relay
        self._cells = cells
        self._relay_level = 0
        self._wanted_relay_level = 0
        self._run_down_ms = RUN_DOWN_MS  # a reset may have cut the power just now
        self._relay_ms = 0
        self.direction = RIGHT
        self.duty = 0
        self.is_ready = True  # the relay stands for `direction`

    def turn(self, direction: int) -> None:
        """Cut the power, and set the relay as soon as that is safe."""
        self.cut()
        self.direction = direction
        self._wanted_relay_level = int((direction == LEFT) != bool(self._cells[PB1] & INV_DIR))
        self.is_ready = self._relay_level == self._wanted_relay_level and not self._relay_ms

    def stands(self) -> bool:
        return not self._run_down_ms

    def is_at_rest(self) -> bool:
        return self.is_ready and not self._run_down_ms

    def power(self, duty: int, elapsed_ms: int = POLL_MS) -> None:
        if self.is_ready:
            self.duty = duty
            self._stage.power(duty)
            coasting_ms = duty * COASTING_MS + RUN_DOWN_MS
            if coasting_ms >= self._run_down_ms:
                self._run_down_ms = coasting_ms
            else:  # it is still slowing from more power
                self._run_down_ms = max(self._run_down_ms - elapsed_ms, coasting_ms)
        else:
            self.rest(elapsed_ms)

    def cut(self) -> None:
        if self.duty:
            self.duty = 0
            self._stage.power(0)

    def rest(self, elapsed_ms: int = POLL_MS) -> None:
        if self._run_down_ms:
            self._run_down_ms = max(self._run_down_ms - elapsed_ms, 0)
        elif self._relay_level != self._wanted_relay_level:
            self._relay_level = self._wanted_relay_level
            self._relay.value(self._relay_level)
            self._relay_ms = RELAY_SETTLE_MS
        elif self._relay_ms:
            self._relay_ms = max(self._relay_ms - elapsed_ms, 0)
        else:
            self.is_ready = True
