"""The 17 states of a move (3.8.1). Each state is a method that returns the state to be in next."""

from dsd2010.buehne.drive.current_watch import OPEN_BELOW
from dsd2010.buehne.drive.overridden_speed import OverriddenSpeed
from dsd2010.buehne.drive.throttle import BOOST, CRAWL, FAST
from dsd2010.buehne.drive.travel import Travel
from dsd2010.buehne.effects.signals import DARK, RED, WHITE, Signals
from dsd2010.buehne.effects.sound import Sound
from dsd2010.buehne.orders import NO_TARGET, Orders
from dsd2010.buehne.position.minimum_search import FOUND_AT, MinimumSearch
from dsd2010.buehne.route.course import Course
from dsd2010.core import bridge_cells, registers, susi
from dsd2010.core.bridge_cells import PB1, SUSI_FAST, SUSI_SLOW, T1, T2, T3, T4, T5, T5_DBG, TB, TIME_UNIT_MS
from dsd2010.core.compat import const
from dsd2010.core.counters import REFUSED, Counters
from dsd2010.core.ticks import ticks_diff

STATE_IDLE = const(0)
STATE_START_SOUND = const(1)
STATE_START_WEISS = const(2)
STATE_START_DUNKEL = const(3)
STATE_START_ROT = const(4)
STATE_START_HORN = const(5)
STATE_START_WAIT = const(6)
STATE_START_BOOST = const(7)
STATE_MOVE_ACC = const(8)
STATE_MOVE = const(9)
STATE_MOVE_STOP = const(10)
STATE_STOP_WAIT = const(11)
STATE_STOP_ROT = const(12)
STATE_STOP_DUNKEL = const(13)
STATE_STOP_WEISS = const(14)
STATE_STOP_HORN = const(15)
STATE_STOP_SOUND = const(16)

DONE_MS = const(700)  # at least 500 ms of it reach the PC
_STAY = const(-1)


class Sequence:
    def __init__(
        self,
        orders: Orders,
        travel: Travel,
        search: MinimumSearch,
        signals: Signals,
        sound: Sound,
        cells: bytearray,
        counters: Counters,
    ) -> None:
        self._orders = orders
        self._travel = travel
        self._motor = travel.motor
        self._throttle = travel.throttle
        self._position = travel.position
        self._overrides = travel.overrides
        self._overridden_speed = OverriddenSpeed(travel)
        self._speed_rules = (self._set_stored_speed, self._set_overridden_speed)  # binding one allocates
        self._set_speed = self._speed_rules[0]
        self._course = Course(travel, cells)
        self._search = search
        self._signals = signals
        self._sound = sound
        self._cells = cells
        self._counters = counters
        self._states = (
            self._idle,
            self._start_sound,
            self._start_weiss,
            self._start_dunkel,
            self._start_rot,
            self._start_horn,
            self._start_wait,
            self._start_boost,
            self._move_acc,
            self._move,
            self._move_stop,
            self._stop_wait,
            self._stop_rot,
            self._stop_dunkel,
            self._stop_weiss,
            self._stop_horn,
            self._stop_sound,
        )
        self._now = 0
        self._entered_at = 0
        self._is_entering = False
        self._has_found_middle = False
        self._search_current = 0
        self._is_next_the_target = False
        self.state = STATE_IDLE
        self.is_aligned = False  # a locomotive may drive on and off; every output repeats this
        self.is_done = False  # F_DONE
        self.is_cruising = False  # `cruise` may stand in for `poll`, a few times in a row
        self._is_sample_used = False

    def is_turning(self) -> bool:
        return STATE_START_BOOST <= self.state <= STATE_MOVE_STOP

    def is_warning(self) -> bool:
        """Whether the flash light is due."""
        return STATE_START_WEISS <= self.state <= STATE_STOP_WEISS

    def poll(self, now: int) -> None:
        self._now = now
        if self._is_entering:
            self._entered_at = now  # not when the last state ended: that may have stalled on flash
        self.is_aligned = self._position.is_centred and self._is_fit_to_drive_on()
        if not self.is_aligned and self._signals.is_white():
            self._signals.show_red_now()
        following = _STAY if self.state == STATE_IDLE else self._supervise(now)
        if following == _STAY:
            following = self._states[self.state]()
        self._is_entering = following != _STAY
        if self._is_entering:
            self.state = following
            self._sound.call = 0
        self.is_cruising = not self._is_entering and STATE_MOVE_ACC <= self.state <= STATE_MOVE_STOP

    def cruise(self, now: int) -> None:
        """While the motor runs, most samples change nothing. This costs them a third of a poll."""
        travel = self._travel
        travel.follow(now)
        if (self.state == STATE_MOVE_STOP and self._search.is_found()) or travel.has_news:
            self._is_sample_used = True
            self.poll(now)
            self._is_sample_used = False

    def _supervise(self, now: int) -> int:
        """What holds across the states: a fault, a halt or a withdrawn GO cuts the move short."""
        travel = self._travel
        orders = self._orders
        if orders.go.is_asked or orders.drive.is_asked:
            orders.refuse_new()
        if travel.is_under_way:
            if not self._is_sample_used:
                travel.follow(now)
            travel.has_news = False
            if self._course.follow(now) and self.state == STATE_MOVE:
                self._is_entering = True  # so that the speed is planned afresh
        elif STATE_STOP_ROT <= self.state <= STATE_STOP_HORN and not self.is_aligned:
            return STATE_STOP_SOUND
        if orders.is_halted and self.state < STATE_STOP_WAIT:
            self._throttle.stop()
            return STATE_STOP_WAIT
        is_called_off = self.state < STATE_START_BOOST and not orders.go.is_held
        return STATE_STOP_WAIT if is_called_off or (travel.fault and self.state < STATE_STOP_WAIT) else _STAY

    def _idle(self) -> int:
        """White if the bridge may be driven on, else red. Ends, after F_DONE, on GO with a fresh target."""
        orders = self._orders
        self._signals.fade_to(WHITE if self.is_aligned else RED)
        if self.is_done:
            self.is_done = self.is_aligned and ticks_diff(self._now, self._entered_at) < DONE_MS
            return _STAY
        if not orders.go.is_asked or orders.target == NO_TARGET:
            return _STAY
        orders.go.grant()
        return STATE_START_SOUND if self._accept(orders.target) else _STAY

    def _start_sound(self) -> int:
        """F_TURN_ACTIVE. Switches the sound on, which unlocks."""
        return STATE_START_WEISS if self._sound.run(True) else _STAY

    def _start_weiss(self) -> int:
        """Fades white out. A signal that is red already stays red."""
        if self._signals.is_red():
            return STATE_START_ROT
        return STATE_START_DUNKEL if self._signals.fade_to(DARK) else _STAY

    def _start_dunkel(self) -> int:
        """Dark for T_DUNKEL."""
        return STATE_START_ROT if self._has_lasted(T1) else _STAY

    def _start_rot(self) -> int:
        """Fades red in."""
        return STATE_START_HORN if self._signals.fade_to(RED) else _STAY

    def _start_horn(self) -> int:
        """Horn or hooter for T_HORN_START."""
        self._sound.call = susi.HORN if self._cells[PB1] & bridge_cells.HORN_AT_START else susi.HOOTER
        return STATE_START_WAIT if self._has_lasted(T2) else _STAY

    def _start_wait(self) -> int:
        """Waits for T_WAIT_START, the relay and the sensor, and notes in flash that a move begins."""
        travel = self._travel
        self._sound.speed = 0
        wait_ms = self._overrides.wait_start_ms
        if not (travel.is_ready() and self._motor.stands() and self._has_lasted(T4, wait_ms)):
            return _STAY
        travel.find_footing()
        if self._position.is_lost and not self._course.is_homing():
            travel.fail(registers.F_ERR_KLEMM2)  # pushed away since GO
        return self._set_off() if not travel.fault and self._course.aim() else _STAY

    def _start_boost(self) -> int:
        """F_TURNING. Extra power for T_BOOST, or until the mark is left."""
        self._set_speed()
        self._throttle.mode = BOOST
        is_over = self._has_lasted(TB, self._overrides.kick_ms)
        return STATE_MOVE_ACC if is_over or self._position.side else _STAY

    def _move_acc(self) -> int:
        """Runs until the sensor is above V_MESS; E5 after T_BLOCK_1."""
        self._set_speed()
        return self._run_on() if self._position.side else _STAY

    def _move(self) -> int:
        """Runs until the sensor is below V_COUNT, where a mark is counted; E8 after T_BLOCK_2."""
        if self._position.side:
            self._set_speed()
            return self._run_on()
        # Too fast to stop on this mark, it passes: to the next one, or to come back to its target.
        if not (self._is_to_stop_here() and self._throttle.mode == CRAWL and self._throttle.crawls()):
            return STATE_MOVE_ACC
        travel = self._travel
        self._search.begin(
            self._motor.direction, travel.leaving_level, travel.reaching_level, travel.flank_samples
        )
        self._search_current = self._throttle.load_control.reading
        return STATE_MOVE_STOP

    def _move_stop(self) -> int:
        """Crawls until the minimum search finds the middle of the mark."""
        travel = self._travel
        if not self._is_to_stop_here():
            return STATE_MOVE_ACC  # the Hall magnet is about to rename the mark
        if self._position.side:
            travel.fail(registers.F_ERR_KLEMM2)
        elif self._search.counter == FOUND_AT if self._is_sample_used else self._search.is_found():
            self._check_drive()
        else:
            return _STAY
        self._throttle.stop()
        self._has_found_middle = True
        return STATE_STOP_WAIT

    def _stop_wait(self) -> int:
        """Stores the position once the motor stands, and waits for T_WAIT_STOP. Red stays if need be.

        In debug mode, a position on the way has T5_DBG instead, and the move goes on.
        """
        travel = self._travel
        self._sound.speed = 0
        if not self._motor.stands():
            return _STAY
        if travel.sensor.is_lit_for_run:
            if self._has_found_middle and travel.has_overrun():
                travel.fail(registers.F_ERR_MOT3)  # the slow speed is too fast to stop on a mark
            if self._has_found_middle and self._has_further_to_go():
                return self._set_off() if self._has_lasted(T5_DBG) else _STAY
            travel.end(self._has_found_middle)
            return _STAY
        if not self.is_aligned:
            return _STAY if self._awaits_verdict() else STATE_STOP_SOUND
        return STATE_STOP_ROT if self._has_lasted(T5, self._overrides.wait_stop_ms) else _STAY

    def _stop_rot(self) -> int:
        """Switches the sound off, which locks, and fades red out."""
        is_told = self._overrides.switch_off_ms or self._sound.run(False)
        return STATE_STOP_DUNKEL if self._signals.fade_to(DARK) and is_told else _STAY

    def _stop_dunkel(self) -> int:
        """Dark for T_DUNKEL."""
        return STATE_STOP_WEISS if self._has_lasted(T1) else _STAY

    def _stop_weiss(self) -> int:
        """Fades white in."""
        return STATE_STOP_HORN if self._signals.fade_to(WHITE) else _STAY

    def _stop_horn(self) -> int:
        """Horn or hooter for T_HORN_STOP."""
        self._sound.call = susi.HORN if self._cells[PB1] & bridge_cells.HORN_AT_STOP else susi.HOOTER
        return STATE_STOP_SOUND if self._has_lasted(T3) else _STAY

    def _stop_sound(self) -> int:
        """With the sound off, ends F_TURN_ACTIVE, and starts F_DONE if the bridge stands at a track."""
        delay_ms = self._overrides.switch_off_ms
        is_delayed = delay_ms and self.is_aligned and ticks_diff(self._now, self._entered_at) < delay_ms
        if is_delayed or not self._sound.run(False):
            return _STAY
        self.is_done = self.is_aligned
        return STATE_IDLE

    def _accept(self, target: int) -> bool:
        count = self._orders.position_count()
        self._overrides.take(True)
        self._set_speed = self._speed_rules[self._overrides.has_speeds]
        if not self._course.accept(target, count):
            self._counters.add(REFUSED)
            return False
        if target == self._position.number and self.is_aligned:
            return False
        self._has_found_middle = False
        self._travel.prepare(registers.direction_of(self._orders.flags_01), count)
        return True

    def _run_on(self) -> int:
        """Between two marks. A bridge that has passed its target, or backed off it, comes in afresh."""
        if self._course.must_turn_back():
            self._throttle.stop()
            return STATE_START_WAIT
        return _STAY if self.state == STATE_MOVE else STATE_MOVE

    def _set_off(self) -> int:
        self._has_found_middle = False
        self._travel.start(is_direct=False)
        return STATE_STOP_WAIT if self._travel.fault else STATE_START_BOOST

    def _check_drive(self) -> None:
        """The sensor also levels off if the motor is held or has lost its current."""
        travel = self._travel
        current = self._throttle.load_control.reading
        if current < OPEN_BELOW:
            travel.fail(registers.F_ERR_MOT1)
        elif current > (self._search_current + travel.current.at_start >> 1) + 256 or travel.is_on_flank():
            travel.fail(registers.F_ERR_KLEMM2)

    def _set_stored_speed(self) -> None:
        """Fast, but slow for the last step."""
        if self._is_entering or not self._position.side:
            self._is_next_the_target = self._travel.next_mark() == self._course.target
        is_slow = self._is_next_the_target or self._course.must_crawl() or self._stops_anywhere()
        self._throttle.mode = CRAWL if is_slow else FAST
        self._sound.speed = self._cells[SUSI_SLOW if is_slow else SUSI_FAST]

    def _set_overridden_speed(self) -> None:
        if self._is_entering or not self._position.side:
            self._overridden_speed.plan(self._course.target)
        is_slow = self._course.must_crawl() or self._stops_anywhere() or self._overridden_speed.must_crawl()
        self._throttle.mode = CRAWL if is_slow else FAST
        self._sound.speed = self._cells[SUSI_SLOW if is_slow else SUSI_FAST]

    def _stops_anywhere(self) -> bool:
        is_debugging = self._orders.flags_03 & registers.F_DEBUG != 0 and not self._course.is_taking_bearing
        return not self._orders.go.is_held or is_debugging

    def _is_to_stop_here(self) -> bool:
        return self._course.is_at_target() or self._stops_anywhere()

    def _has_further_to_go(self) -> bool:
        return not self._course.is_at_target() and self._orders.go.is_held and not self._travel.fault

    def _is_fit_to_drive_on(self) -> bool:
        """Of a centred bridge. The pit must have heard of its position, or the polarity may be wrong."""
        orders = self._orders
        number = self._position.number
        has_fault = self._travel.fault or orders.flags_03 & registers.F_PIT_FAULT
        is_in_step = orders.position_at_pit == number and number <= orders.position_count()
        return self._travel.watch.sees_middle and is_in_step and not has_fault

    def _awaits_verdict(self) -> bool:
        """Whether a look at the mark, or the pit's next frame, may yet make the bridge aligned."""
        orders = self._orders
        is_pit_behind = orders.is_pit_heard and orders.position_at_pit != self._position.number
        return self._position.is_centred and (is_pit_behind or not self._travel.watch.has_looked)

    def _has_lasted(self, cell: int, override_ms: int = 0) -> bool:
        return ticks_diff(self._now, self._entered_at) >= (override_ms or self._cells[cell] * TIME_UNIT_MS)
