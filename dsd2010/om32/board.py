"""The OM32 board's logic, put together."""

from dsd2010.core import om32
from dsd2010.core.compat import const, ptr32
from dsd2010.core.ports import Input, Output
from dsd2010.core.ticks import ticks_diff
from dsd2010.om32 import outputs
from dsd2010.om32.commands import Commands
from dsd2010.om32.outputs import STEPS_PER_S
from dsd2010.om32.ports import BAUD_RATES, FrameSource, OutputStage
from dsd2010.om32.receiver import Receiver
from dsd2010.om32.sieve import Sieve

_SHOW_GAP_MS = const(6)
_LONGEST_CATCH_UP_MS = const(1000)
_SWITCHES_MS = const(100)
_SLOWER_AFTER_MS = const(250)
_LED_MS = const(50)
_WRAP = const(0xFFFFFFF)


class Om32:
    """`lines` are the one serial line, heard at each of BAUD_RATES. So no message is lost to a search."""

    def __init__(
        self,
        *,
        lines: "tuple[FrameSource, FrameSource, FrameSource]",
        stage: OutputStage,
        blank: Output,
        address_switches: "tuple[Input, Input, Input, Input]",
        fixed_baud: Input,
        leds: "tuple[Output, Output]",
    ) -> None:
        self._receivers = [Receiver(line, baud) for line, baud in zip(lines, BAUD_RATES)]
        self._stage = stage
        self._blank = blank
        self._address_switches = address_switches
        self._fixed_baud = fixed_baud
        self._green, self._red = leds
        self._outputs = outputs.new_outputs()
        self._commands = Commands(self._outputs)
        self.sieve = Sieve()
        self._stepped_at = -1
        self._owed = 0  # thousandths of a step
        self._switches_in_ms = self._slower_in_ms = self._green_ms = self._red_ms = 0
        self._is_fixed = False
        self._is_changing = False
        self.duties = bytearray(om32.OUTPUTS)
        self.address = 0
        self.baud = 0  # until it is known
        self.obeyed = self.unknown = self.damaged = 0  # messages; the counts wrap
        self._read_switches()

    def is_idle(self) -> bool:
        """Whether only a message can change anything."""
        return not (self._is_changing or self._green_ms or self._red_ms)

    def poll(self, now: int) -> None:
        """Commands take effect with a step, so every time is a whole number of steps."""
        if self._stepped_at < 0:
            self._stepped_at = now
        elapsed = ticks_diff(now, self._stepped_at)
        if elapsed < 0 or elapsed > _LONGEST_CATCH_UP_MS:
            elapsed = _LONGEST_CATCH_UP_MS
        if elapsed >= _SHOW_GAP_MS and self._owed + elapsed * STEPS_PER_S >= 1000:
            self._stepped_at = now
            self._step(elapsed)

    def shut_down(self) -> None:
        self._blank.value(1)
        self._green.value(0)
        self._red.value(0)

    def _step(self, elapsed: int) -> None:
        self._owed += elapsed * STEPS_PER_S
        if self._is_changing:
            for _ in range(self._owed // 1000):
                outputs.step(self._outputs)
        self._owed %= 1000
        self._count_down(elapsed)
        for receiver in self._receivers:
            self._listen(receiver)
        if self._is_changing:
            self._is_changing = outputs.read_duties(self._outputs, self.duties)
            self._stage.show(self.duties)
        self._green.value(self._green_ms)
        self._red.value(self._red_ms)

    def _count_down(self, elapsed: int) -> None:
        self._slower_in_ms = max(self._slower_in_ms - elapsed, 0)
        self._green_ms = max(self._green_ms - elapsed, 0)
        self._red_ms = max(self._red_ms - elapsed, 0)
        self._switches_in_ms -= elapsed
        if self._switches_in_ms <= 0:
            self._switches_in_ms = _SWITCHES_MS
            self._read_switches()
            self._blank.value(0)  # by the first step, the stage has replaced what power-up left in it

    def _read_switches(self) -> None:
        address = 0
        for bit in range(4):
            if not self._address_switches[bit].value():
                address |= 1 << bit
        self.address = address
        self._is_fixed = not self._fixed_baud.value()
        if self._is_fixed:
            self.baud = om32.BAUD

    def _listen(self, receiver: Receiver) -> None:
        count = receiver.read()
        if count and self._takes(receiver.baud):
            self._obey(receiver.messages, self.sieve.sift(receiver.messages, count, self.address))
        if receiver.damaged and receiver.baud == self.baud:
            self.damaged = self.damaged + receiver.damaged & _WRAP
            self._red_ms = _LED_MS

    def _takes(self, baud: int) -> bool:
        """Fast traffic may by rare chance pass for a slow message. Slow traffic never makes an address."""
        if baud != self.baud and (self._is_fixed or (baud < self.baud and self._slower_in_ms)):
            return False
        self.baud = baud
        self._slower_in_ms = _SLOWER_AFTER_MS
        return True

    def _obey(self, messages: ptr32, count: int) -> None:
        outputs.stir(self._outputs, (self._stepped_at & 0xFFFF) * 61 + self.address * 7919)
        known = self._commands.obey(messages, count)
        if known:
            self.obeyed = self.obeyed + known & _WRAP
            self._green_ms = _LED_MS
            self._is_changing = True
        if known != count:
            self.unknown = self.unknown + count - known & _WRAP
            self._red_ms = _LED_MS
