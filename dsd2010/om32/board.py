"""The OM32 board's parts and their schedule."""

from dsd2010.core import om32
from dsd2010.core.compat import TYPE_CHECKING, const, ptr32
from dsd2010.core.ports import Input, Output
from dsd2010.core.schedule import UNTIL_WOKEN, Schedule, Task
from dsd2010.core.ticks import ticks_diff
from dsd2010.om32 import outputs
from dsd2010.om32.commands import Commands
from dsd2010.om32.events import FLASH, FRAME
from dsd2010.om32.led import Led
from dsd2010.om32.outputs import STEPS_PER_S
from dsd2010.om32.ports import BAUD_RATES, FrameSource, OutputStage
from dsd2010.om32.receiver import Receiver
from dsd2010.om32.sieve import Sieve

if TYPE_CHECKING:
    from collections.abc import Callable

_SHOW_GAP_MS = const(6)  # the stage needs this long to take up new duties
_STEP_MS = const(9)  # rounded up
_LONGEST_CATCH_UP_MS = const(1000)
_SLOWER_AFTER_MS = const(250)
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
        lookout: "Callable[[], int] | None" = None,
    ) -> None:
        self._receivers = [Receiver(line, baud) for line, baud in zip(lines, BAUD_RATES)]
        self._stage = stage
        self._blank = blank
        self._address_switches = address_switches
        self._fixed_baud = fixed_baud
        self._green, self._red = Led(leds[0]), Led(leds[1])
        self._outputs = outputs.new_outputs()
        self._commands = Commands(self._outputs)
        self.sieve = Sieve()
        self._stepped_at = -1
        self._owed = 0  # thousandths of a step
        self._slower_in_ms = 0
        self._is_stage_ready = False
        self._is_fixed = False
        self._is_changing = False
        self.duties = bytearray(om32.OUTPUTS)
        self.address = 0
        self.baud = 0  # until it is known
        self.obeyed = self.unknown = self.damaged = 0  # messages; the counts wrap
        self._read_switches(0)
        tasks = (
            Task("switches", self._read_switches, every_ms=100),
            Task("step", self._step_when_due, woken_by=FRAME, gap_ms=_SHOW_GAP_MS),
            Task("green LED", self._green.end_flash, woken_by=FLASH),
            Task("red LED", self._red.end_flash, woken_by=FLASH),
            Task("end blanking", self._end_blanking),
        )
        self.schedule = Schedule(tasks, lookout, assumed=FRAME)
        self.run_next = self.schedule.run_next

    def is_idle(self) -> bool:
        """Whether only a message can change anything."""
        return not (self._is_changing or self._green.is_lit or self._red.is_lit)

    def poll(self, now: int) -> None:
        self.schedule.poll(now)

    def shut_down(self) -> None:
        self._blank.value(1)
        self._green.switch_off()
        self._red.switch_off()

    def _step_when_due(self, now: int) -> int:
        """Commands take effect with a step, so every time is a whole number of steps."""
        if self._stepped_at < 0:
            self._stepped_at = now
        elapsed = ticks_diff(now, self._stepped_at)
        if elapsed < 0 or elapsed > _LONGEST_CATCH_UP_MS:
            elapsed = _LONGEST_CATCH_UP_MS
        wait_ms = self._ms_between_steps() - elapsed
        if wait_ms > 0:
            return wait_ms
        self._stepped_at = now
        return self._ms_between_steps() if self._step(elapsed) else UNTIL_WOKEN

    def _ms_between_steps(self) -> int:
        due_ms = (1000 - self._owed + STEPS_PER_S - 1) // STEPS_PER_S
        return due_ms if due_ms > _SHOW_GAP_MS else _SHOW_GAP_MS

    def _step(self, elapsed: int) -> bool:
        """Whether another is needed, even if no more frames come."""
        self._owed += elapsed * STEPS_PER_S
        if self._is_changing:
            for _ in range(self._owed // 1000):
                outputs.step(self._outputs)
        elif elapsed > _STEP_MS:
            self._owed = 0  # the clock starts afresh after a sleep, or the first step would be short
        self._owed %= 1000
        self._slower_in_ms = max(self._slower_in_ms - elapsed, 0)
        has_more = False
        for receiver in self._receivers:
            self._listen(receiver)
            has_more = has_more or receiver.may_have_more
        if self._is_changing:
            self._is_changing = outputs.read_duties(self._outputs, self.duties)
            self._stage.show(self.duties)
        return self._is_changing or has_more

    def _end_blanking(self, _now: int) -> int:
        """The stage first needs a frame's time to replace what power-up has left in it."""
        if not self._is_stage_ready:
            self._is_stage_ready = True
            return _STEP_MS
        self._blank.value(0)
        return UNTIL_WOKEN

    def _read_switches(self, _now: int) -> None:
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
            self._flash(self._red)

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
            self._flash(self._green)
            self._is_changing = True
        if known != count:
            self.unknown = self.unknown + count - known & _WRAP
            self._flash(self._red)

    def _flash(self, led: Led) -> None:
        if not led.is_lit:
            self.schedule.wake(FLASH)
        led.flash(self._stepped_at)
