"""The interface's three states (1), and which commands each of them takes (6)."""

from dsd2010.core.compat import const
from dsd2010.core.ports import Input
from dsd2010.core.ticks import ticks_diff
from dsd2010.mebtron import commands, ports, texts
from dsd2010.mebtron.line_tests import LineTests
from dsd2010.mebtron.occupancy import Occupancy
from dsd2010.mebtron.replies import Replies
from dsd2010.mebtron.status import Status
from dsd2010.mebtron.throttles import Throttles

GROUND = const(0)  # Grundzustand: the bus is in reset
NORMAL = const(1)  # Normalbetrieb: trains run for as long as the PC talks
TEST = const(2)  # Test-Modus: the lines are as the last test has set them

WATCHDOG_MS = const(1000)

_NOT_IN = (texts.NOT_IN_GROUND, texts.NOT_IN_NORMAL, texts.NOT_IN_TEST)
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
        self._turn = 0
        self.state = GROUND

    def poll(self, now: int) -> None:
        """The chores take turns: commands every 2 ms, the rest every 4 ms."""
        if self._is_dtr_off():
            self._start_afresh()
            return
        self._turn = turn = self._turn + 1 & 3
        if turn & 1:
            self._listen(now)
        elif turn:
            self._speak()
        elif self.state == NORMAL:
            self._reset.renew()
            self._occupancy.poll()
        if self.state == TEST:
            self._tests.poll()

    def shut_down(self) -> None:
        """A PC that only feeds the watchdog would not notice a restart, so it gets the status first."""
        was_running = self.state == NORMAL
        self._enter_ground()
        if was_running:
            self._status.report_change()
            self._replies.send()
            self._replies.send()  # what lies beyond the ring's end

    def _listen(self, now: int) -> None:
        if self.state == NORMAL and not self._is_released():
            self._stop_trains()  # the reset has fallen by itself, and the cards have lost their speeds
        if self._reader.fetch():
            while command := self._reader.take():
                self._obey(command, now)
        if self.state == NORMAL and self._is_watching and ticks_diff(now, self._heard_at) >= WATCHDOG_MS:
            self._stop_trains()

    def _speak(self) -> None:
        if self.state == NORMAL or self._status.is_owed:
            self._status.report_change()
        if self._replies.backlog:
            self._replies.send()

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

    def _start_afresh(self) -> None:
        """DTR holds the original's controller in reset (7), where it neither hears nor speaks."""
        self._enter_ground()
        self._reader.discard()
        self._replies.discard()
        self._status.is_owed = False
