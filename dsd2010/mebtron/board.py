"""The interface's three states (1), which commands each of them takes (6), and its schedule."""

from dsd2010.core.compat import TYPE_CHECKING, const
from dsd2010.core.ports import Input
from dsd2010.core.schedule import UNTIL_WOKEN, Schedule, Task
from dsd2010.core.ticks import ticks_diff
from dsd2010.mebtron import commands, ports, texts
from dsd2010.mebtron.events import COMMAND, DTR_CHANGE, PC_BYTES
from dsd2010.mebtron.line_tests import LineTests
from dsd2010.mebtron.occupancy import Occupancy
from dsd2010.mebtron.replies import Replies
from dsd2010.mebtron.status import Status
from dsd2010.mebtron.throttles import Throttles

if TYPE_CHECKING:
    from collections.abc import Callable

GROUND = const(0)  # Grundzustand: the bus is in reset
NORMAL = const(1)  # Normalbetrieb: trains run for as long as the PC talks
TEST = const(2)  # Test-Modus: the lines are as the last test has set them

WATCHDOG_MS = const(1000)

_NOT_IN = (texts.NOT_IN_GROUND, texts.NOT_IN_NORMAL, texts.NOT_IN_TEST)
# The first letters of the commands
_G = const(0x47)
_N = const(0x4E)
_T = const(0x54)


class Interface:
    def __init__(
        self,
        *,
        pc: ports.PcLine,
        dtr: Input,
        bus: ports.Bus,
        reset: ports.ResetLine,
        overheat: Input,
        short_circuit: Input,
        emergency_stop: Input,
        lookout: "Callable[[], int] | None" = None,
    ) -> None:
        self._is_dtr_off = dtr.value
        self._bus = bus
        self._reset = reset
        self._is_released = reset.value
        self._reader = commands.CommandReader(pc)
        self._replies = replies = Replies(pc)
        self._status = Status((reset, overheat, short_circuit, emergency_stop), replies)
        self._throttles = Throttles(bus)
        self._occupancy = Occupancy(bus, self._throttles, replies)
        self._tests = LineTests(bus, reset, self._status, replies)
        self._is_watching = False
        self._heard_at = 0
        self.state = GROUND
        # A task keeps its period while it has work, and then sleeps until it is woken.
        tasks = (
            Task("DTR", self._follow_dtr, every_ms=1, woken_by=DTR_CHANGE, gap_ms=1),
            Task("commands", self._listen, every_ms=2, woken_by=PC_BYTES, gap_ms=2),
            Task("watchdog", self._watch_pc, woken_by=COMMAND, gap_ms=100),
            Task("cards", self._tend_cards, every_ms=4, woken_by=COMMAND, gap_ms=4),
            Task("line test", self._test_lines, every_ms=1, woken_by=COMMAND, gap_ms=1),
            Task("replies", self._speak, every_ms=4, woken_by=COMMAND, gap_ms=4),
        )
        self.schedule = Schedule(tasks, lookout, assumed=DTR_CHANGE | PC_BYTES)
        self.run_next = self.schedule.run_next

    def poll(self, now: int) -> None:
        self.schedule.poll(now)

    def shut_down(self) -> None:
        """A PC that only feeds the watchdog would not notice a restart, so it gets the status first."""
        was_running = self.state == NORMAL
        self._enter_ground()
        if was_running:
            self._status.report_change()
            self._replies.send()
            self._replies.send()  # what lies beyond the ring's end

    def _follow_dtr(self, _now: int) -> "int | None":
        """DTR holds the original's controller in reset (7), where it neither hears nor speaks."""
        if not self._is_dtr_off():
            return UNTIL_WOKEN
        self._enter_ground()
        self._reader.discard()
        self._replies.discard()
        self._status.is_owed = False
        return None

    def _listen(self, now: int) -> "int | None":
        """It sleeps only once it has found no byte, since PC_BYTES comes only with the first one."""
        if self._is_dtr_off():
            return None
        if not self._reader.fetch():
            return UNTIL_WOKEN
        self._notice_reset()
        while command := self._reader.take():
            self._obey(command, now)
            self.schedule.wake(COMMAND)
        return None

    def _watch_pc(self, now: int) -> int:
        if self.state == NORMAL and self._is_watching:
            left_ms = WATCHDOG_MS - ticks_diff(now, self._heard_at)
            if left_ms > 0:
                return left_ms
            self._stop_trains()
        return UNTIL_WOKEN

    def _tend_cards(self, _now: int) -> "int | None":
        self._notice_reset()
        if self.state != NORMAL:
            return UNTIL_WOKEN
        self._reset.renew()
        self._occupancy.poll()
        return None

    def _test_lines(self, _now: int) -> "int | None":
        if self.state != TEST:
            return UNTIL_WOKEN
        self._tests.poll()
        return None

    def _speak(self, _now: int) -> "int | None":
        if self.state == NORMAL or self._status.is_owed:
            self._status.report_change()
        if self._replies.backlog:
            self._replies.send()
        elif self.state == GROUND:
            return UNTIL_WOKEN
        return None

    def _notice_reset(self) -> None:
        if self.state == NORMAL and not self._is_released():
            self._stop_trains()  # the reset has fallen by itself, and the cards have lost their speeds

    def _obey(self, command: int, now: int) -> None:
        group = command >> 8
        if group == _N and self.state == NORMAL:
            self._heard_at = now
            self._operate(command)
        elif group == _G and self.state == GROUND:
            self._heard_at = now
            self._set_up(command)
        elif group == _T and self.state != NORMAL:
            self._test(command)
        elif command == commands.GARBLED:
            self._replies.warn(texts.GARBLED)
        elif command == commands.OVERLONG:
            self._replies.warn(texts.OVERLONG)
        elif command != commands.N5:  # it never has an answer, so a PC may send it in any state
            self._replies.warn(_NOT_IN[self.state], command)

    def _set_up(self, command: int) -> None:
        lowest = self._reader.parameters[0]
        highest = self._reader.parameters[1]
        warning = None
        if command == commands.G1:
            warning = self._throttles.place_one_way(lowest, highest)
        elif command == commands.G2:
            warning = self._throttles.place_two_way(lowest, highest)
            if not warning:
                self._enter_normal()
        else:
            self.state = TEST
            self._replies.say(texts.TEST_ON)
        if warning:
            self._replies.warn(warning, lowest, highest)

    def _operate(self, command: int) -> None:
        target = self._reader.parameters[0]
        value = self._reader.parameters[1]
        warning = None
        if command == commands.N1:
            warning = self._throttles.set_speed(target, value)
        elif command == commands.N2:
            warning = self._throttles.set_voltage(target, value)
        elif command == commands.N3:
            warning = self._throttles.set_output(target, value)
        elif command == commands.N4:
            self._status.report()
        elif command == commands.N6:
            self._replies.say(texts.RESET)
            self._stop_trains()
        elif command != commands.N5:
            self._is_watching = command == commands.N8
            self._replies.say(texts.WATCHDOG_ON if self._is_watching else texts.WATCHDOG_OFF)
        if warning:
            self._replies.warn(warning, target, value)
            if command == commands.N2:
                self._stop_trains()

    def _test(self, command: int) -> None:
        value = self._reader.parameters[0]
        if command == commands.T5 and value == 1:
            self._throttles.stop_known()
        elif command == commands.T8 and value == 0:
            self._throttles.doubt_address_0()
        if command == commands.T0:
            self._enter_ground()
            self._replies.say(texts.TEST_OFF)
        elif self._tests.start(command, value):
            self.state = TEST

    def _enter_normal(self) -> None:
        self._throttles.stop_all()
        self._occupancy.begin()
        self._reset.release()
        self.state = NORMAL
        self._is_watching = True
        self._replies.say(texts.NORMAL_ON)
        self._status.report()

    def _enter_ground(self) -> None:
        self._reset.hold()
        self._bus.rest(0)
        self._tests.end()
        self._throttles.forget()
        self.state = GROUND

    def _stop_trains(self) -> None:
        self._enter_ground()
        self._status.report_change()
