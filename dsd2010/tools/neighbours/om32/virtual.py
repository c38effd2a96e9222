"""The OM32 board's logic on ports of plain Python."""

from collections import deque

from dsd2010.core import om32
from dsd2010.core.compat import ptr16
from dsd2010.core.ticks import TICKS_MAX
from dsd2010.om32.board import Om32
from dsd2010.om32.outputs import FULL
from dsd2010.om32.ports import BAUD_RATES
from dsd2010.tools.sim.ports import OutputPin, Switch


class FrameQueue:
    def __init__(self) -> None:
        self.waiting: deque[int] = deque()

    def read_into(self, frames: ptr16) -> int:
        count = min(len(self.waiting), len(frames))
        for index in range(count):
            frames[index] = self.waiting.popleft()
        return count


class Stage:
    def __init__(self) -> None:
        self.duties = bytes(om32.OUTPUTS)

    def show(self, duties: bytearray) -> None:
        self.duties = bytes(duties)


class VirtualOm32:
    """A byte reaches only the receiver of its baud rate; on a real line the other two hear noise."""

    def __init__(self, address: int = 0, *, is_baud_fixed: bool = False) -> None:
        switches = [Switch(bool(address >> bit & 1)) for bit in range(4)]
        self.address_switches = (switches[0], switches[1], switches[2], switches[3])
        self.fixed_baud = Switch(is_baud_fixed)
        self.leds = (OutputPin(), OutputPin())
        self.restart()

    def restart(self) -> None:
        """Cut its power and bring it back."""
        fast, usual, slow = lines = FrameQueue(), FrameQueue(), FrameQueue()
        self._lines = dict(zip(BAUD_RATES, lines, strict=True))
        self._stage = Stage()
        self._blank = OutputPin()
        self._blank.value(1)
        self.logic = Om32(
            lines=(fast, usual, slow),
            stage=self._stage,
            blank=self._blank,
            address_switches=self.address_switches,
            fixed_baud=self.fixed_baud,
            leds=self.leds,
        )

    @property
    def levels(self) -> list[float]:
        """The share of the time for which each output is on."""
        return [0.0 if self._blank.is_high else duty / FULL for duty in self._stage.duties]

    @property
    def backlog(self) -> int:
        """The frames that it has yet to read."""
        return sum(len(line.waiting) for line in self._lines.values())

    def receive(self, data: bytes, baud: int = om32.BAUD) -> None:
        self._lines[baud].waiting.extend(om32.frame_of(byte) >> 1 for byte in data)

    def receive_frame(self, frame: int, baud: int = om32.BAUD) -> None:
        """Data, parity bit and stop bit, right or wrong."""
        self._lines[baud].waiting.append(frame)

    def poll(self, now_ms: int) -> None:
        self.logic.poll(now_ms & TICKS_MAX)
