"""What the virtual turntable and the emulated bench have in common: a system seen from outside."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable

from dsd2010.core import pc_commands
from dsd2010.tools.client.status import Status
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.uart_line import UartLine

BYTE_US = 10 * 1_000_000 // pc_commands.BAUD + 1


class Rig(ABC):
    """Two boards, the wire between them, and a turntable. Time passes only in `run`."""

    def __init__(self, turntable: Turntable | None) -> None:
        self.turntable = turntable or Turntable()
        self.status = Status()
        self.now_us = 0
        self.is_wire_cut = False
        self.on_serial_byte: Callable[[int], None] | None = None
        self.rs232 = UartLine(self._clock_us, pc_commands.BAUD)
        self.sfr = UartLine(self._clock_us, 38_400)
        self.om32 = UartLine(self._clock_us, 19_200, bits=11)
        self.devices: list[
            Callable[[], None]
        ] = []  # what else is on the layout; each runs once a millisecond
        self._rail_edges: deque[int] = deque()
        self._rail_free_at = -1

    @property
    def serial_backlog_us(self) -> int:
        return self.rs232.backlog_us

    @property
    def rail_backlog_us(self) -> int:
        return max(self._rail_free_at - self.now_us, 0)

    def send_serial(self, data: bytes) -> None:
        """Queue bytes for the pit's RS232 port. They arrive at its baud rate."""
        self.rs232.send(data)

    def send_rail(self, levels_us: Iterable[int]) -> None:
        """Queue levels for the rail. An edge begins and ends each."""
        if self._rail_free_at < self.now_us:
            self._rail_free_at = self.now_us
            self._rail_edges.append(self.now_us)
        for level in levels_us:
            self._rail_free_at += level
            self._rail_edges.append(self._rail_free_at)

    def run(self, seconds: float) -> None:
        for _ in range(round(seconds * 1000)):
            self._step()

    def run_until(self, condition: Callable[[], object], timeout_s: float) -> None:
        for _ in range(round(timeout_s * 1000)):
            if condition():
                return
            self._step()
        raise TimeoutError(f"not within {timeout_s} s; bridge at {self.turntable.angle:.2f}°; {self.status}")

    def _step(self) -> None:
        end_us = self.now_us + 1000
        self.rs232.deliver(self._deliver_serial)
        self.sfr.deliver(self._deliver_sfr)
        while self._rail_edges and self._rail_edges[0] < end_us:
            self._toggle_rail(self._rail_edges.popleft())
        self._run_millisecond()
        self.now_us = end_us
        for device in self.devices:
            device()

    def _clock_us(self) -> int:
        return self.now_us

    def _hear_serial(self, byte: int) -> None:
        self.status.feed(byte)
        self.rs232.tell(byte)
        if self.on_serial_byte:
            self.on_serial_byte(byte)

    @abstractmethod
    def _deliver_serial(self, byte: int) -> None: ...

    @abstractmethod
    def _deliver_sfr(self, byte: int) -> None: ...

    @abstractmethod
    def _toggle_rail(self, at_us: int) -> None:
        """`at_us` lies in the millisecond that is about to run."""

    @abstractmethod
    def _run_millisecond(self) -> None: ...
