"""One run of the motor, for a move or for direct drive: it counts marks and watches for faults."""

from dsd2010.buehne.drive.current_watch import CurrentWatch
from dsd2010.buehne.drive.motor import POLL_MS, Motor
from dsd2010.buehne.drive.overrides import Overrides
from dsd2010.buehne.drive.pace import UNKNOWN, Pace
from dsd2010.buehne.drive.throttle import CRAWL, Throttle
from dsd2010.buehne.position.magnet import Magnet
from dsd2010.buehne.position.mark_sensor import BLINDED_BELOW, SURELY_MOVED, SURELY_ON_MARK, MarkSensor
from dsd2010.buehne.position.mark_watch import MarkWatch
from dsd2010.buehne.position.position import Position
from dsd2010.core import bridge_cells
from dsd2010.core.bridge_cells import FT, PB1, TF, TG, TIME_UNIT_MS, USE_HALL, VC, VM
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.compat import const
from dsd2010.core.ports import Input
from dsd2010.core.registers import (
    ENDLESS,
    F_ERR_KLEMM,
    F_ERR_KLEMM2,
    F_ERR_MOT3,
    F_ERR_SENS1,
    F_ERR_SENS2,
    LEFT,
    steps_between,
)
from dsd2010.core.ticks import ticks_diff

# In units of the sensor
_SUDDEN_FALL = const(16)  # in one sample: light, and no mark that a crawling bridge comes to
_SUDDEN_FALL_AT_SPEED = const(36)  # nor one that a fast bridge comes to
_SUDDEN_RISE = const(20)  # in one sample: faster than a bridge that starts can leave its mark
_OVERRUN_RISE = const(16)  # from the bottom of a mark: about a quarter of a degree
_HAS_MOVED = const(0)  # as the level at the start

_WATCH_EVERY = const(8)  # samples


class Travel:
    """`prepare`, `start` once ready, `follow` on every sample, and `end` once the motor stands.

    A fault stops the motor and stays in `fault` until the next `prepare`.
    """

    def __init__(
        self,
        motor: Motor,
        current: CurrentWatch,
        sensor: MarkSensor,
        hall: Input,
        position: Position,
        cells: bytearray,
    ) -> None:
        self.motor = motor
        self.current = current
        self.throttle = Throttle(motor, current, cells)
        self.sensor = sensor
        self.hall = hall
        self.magnet = Magnet(hall)
        self.position = position
        self.watch = MarkWatch(sensor, position, cells)
        self.pace = Pace()
        self.overrides = Overrides(cells)
        self._is_overridden = False
        self._cells = cells
        self.count = 0
        self.leaving_level = 0  # VM and VC: a run keeps those of its start
        self.reaching_level = 0
        self._start_level = 0
        self._mark_level = 0  # the lowest on this mark
        self._last_level = 0
        self._steepest_fall = 0  # in one sample, on this flank
        self._dark_ms = 0
        self._waited_ms = 0  # under power, for the sensor's next change
        self._block_used_ms = 0  # of an overridden block time, besides `_waited_ms`
        self._is_block_probed = False
        self._timed_to = 0
        self._samples_to_watch = 0
        self._is_overdue = False
        self._was_renamed = False
        self.renamings = 0  # how often the magnet has changed the count in this run
        self.flank_samples = 0  # between VM and VC, on the way to the last mark
        self.is_under_way = False
        self.has_news = False
        self.fault = 0  # bits of R_ERRORCODE_02

    def prepare(self, direction: int, count: int) -> None:
        self.fault = self.current.fault = self.current.at_start = 0
        self.count = count
        self._was_renamed = False
        self.renamings = 0
        self.magnet.begin()
        self.motor.turn(direction)
        if not (count and bridge_cells.are_consistent(self._cells)):
            self.fail(F_ERR_MOT3)
        elif self.position.number > count:
            self.position.lose()  # or counting would wrap it to a number that looks good

    def is_ready(self) -> bool:
        self.sensor.light(True)
        return self.sensor.is_ready() and self.motor.is_ready

    def find_footing(self) -> None:
        """Once ready: check that the sensor agrees with what is known of the position."""
        level = self.sensor.level
        if level < BLINDED_BELOW:
            self.fail(F_ERR_SENS1)
        elif error := self.position.check_level(level):
            self.fail(error)

    def start(self, is_direct: bool) -> None:
        """May stall for a flash write, so the motor starts in a later poll."""
        cells = self._cells
        # The cells may have changed since `prepare`.
        if not (
            bridge_cells.are_consistent(cells) and (self.is_under_way or self.position.record_departure())
        ):
            self.fail(F_ERR_MOT3)
            return
        self.is_under_way = True
        self.current.take_zero()
        self.leaving_level = cells[VM]
        self.reaching_level = cells[VC]
        self.position.is_centred = self._is_overdue = False
        self._start_level = self._last_level = self.sensor.level
        self._dark_ms = self._waited_ms = self._block_used_ms = self.flank_samples = self._steepest_fall = 0
        self._is_block_probed = False
        is_calibrated = cells[bridge_cells.CAL] == bridge_cells.calibration_check(cells, self.count)
        self.throttle.prepare(is_calibrated)
        slow_ms = fast_ms = UNKNOWN
        if is_calibrated and not is_direct:
            is_left = self.motor.direction == LEFT
            slow_ms = self._time_in(bridge_cells.TSL if is_left else bridge_cells.TSR, TIME_UNIT_MS)
            fast_ms = self._time_in(
                bridge_cells.TFL if is_left else bridge_cells.TFR, bridge_cells.FAST_STEP_UNIT_MS
            )
        overrides = self.overrides
        if is_direct:
            overrides.take(False)
        self._is_overridden = overrides.has_speeds or overrides.block_ms != 0
        if overrides.has_speeds:
            self.throttle.override(overrides)
            fast_ms = UNKNOWN
        self.pace.begin(slow_ms, fast_ms, not self.position.side)

    def next_mark(self) -> int:
        return self.position.next_mark(self.motor.direction, self.count)

    def steps_to(self, target: int) -> int:
        """The marks that are still to be reached."""
        if target & ENDLESS:
            return 0x100
        return steps_between(self.next_mark(), target, self.motor.direction, self.count) + 1

    def follow(self, now: int) -> None:
        """Sets `has_news` if a mark is left, reached or renamed, or on a fault."""
        level = self.sensor.level
        if not self.position.side:
            if level < self._mark_level:
                self._mark_level = level
            elif self._start_level != _HAS_MOVED and level - self._last_level >= _SUDDEN_RISE:
                self._lose_count(F_ERR_KLEMM2)  # pushed off the mark while the departure went to flash
            if level > self.leaving_level:
                self._dark_ms += POLL_MS
            else:
                self._dark_ms = 0
                self.magnet.look_on_mark()
            if self._dark_ms > self._cells[FT]:
                self._add_time(now)
                self.position.leave_mark(self.motor.direction)
                self.magnet.leave_mark()
                self.has_news = True
                self._block_used_ms += self._waited_ms
                self._waited_ms = self.flank_samples = 0
                self._start_level = _HAS_MOVED
        elif level >= self.leaving_level + SURELY_MOVED:
            self.flank_samples = 0
            self._steepest_fall = self._last_level - level
        else:
            self._steepest_fall = max(self._steepest_fall, self._last_level - level)
            if level < self.reaching_level:
                self._reach_mark(now)
            elif level < self.leaving_level:
                self.flank_samples += 1
        self._last_level = level

        if level < BLINDED_BELOW:
            self._lose_count(F_ERR_SENS1)
        elif self.current.fault:
            self.fail(self.current.fault)
        elif not self.motor.duty:
            self._timed_to = now
        elif self._is_overdue:
            self._diagnose()
        elif self._samples_to_watch:
            self._samples_to_watch -= 1
        else:
            self._watch(now)

    def is_on_flank(self) -> bool:
        return self.sensor.level > self.reaching_level - SURELY_ON_MARK

    def has_overrun(self) -> bool:
        """Whether the bridge went on past the middle of its mark."""
        return self.position.side != 0 or self.sensor.level > self._mark_level + _OVERRUN_RISE

    def fail(self, error: int) -> None:
        self.throttle.stop()
        self.fault = self.fault or error
        self.has_news = True

    def end(self, is_centred: bool) -> None:
        position = self.position
        has_run = self.is_under_way
        if has_run:
            self.is_under_way = False
            self._settle_on_flank()
            self._settle_doubts()
            position.is_centred = is_centred and not (position.side or position.is_lost or self.fault)
        if has_run and position.is_centred:
            self.watch.learn_mark()
        else:
            position.record()
            self.watch.look_now()

    def _reach_mark(self, now: int) -> None:
        self._add_time(now)
        self.position.reach_mark(self.motor.direction, self.count)
        self.has_news = True
        self._dark_ms = self._waited_ms = self._block_used_ms = 0
        self._is_block_probed = False
        self._start_level = _HAS_MOVED
        self._mark_level = self.sensor.level
        if self._cells[PB1] & USE_HALL:
            self.magnet.reach_mark()
        is_crawling = self.throttle.mode == CRAWL and self.throttle.crawls()
        is_sudden = self._steepest_fall >= (_SUDDEN_FALL if is_crawling else _SUDDEN_FALL_AT_SPEED)
        self._steepest_fall = 0
        if self._is_overdue:
            self._lose_count(F_ERR_KLEMM2)
        elif not self.pace.reach_mark() or is_sudden:
            self._lose_count(F_ERR_SENS1)

    def _watch(self, now: int) -> None:
        self._samples_to_watch = _WATCH_EVERY - 1
        self._add_time(now)
        if self.position.side and self.magnet.look_between_marks():
            self._find_home()
        limit_ms = self._cells[TG if self.position.side else TF] * TIME_UNIT_MS
        if self._is_overridden and self.overrides.block_ms:
            block_ms = self.overrides.block_ms - self._block_used_ms
            if block_ms <= self._waited_ms < limit_ms:
                self._end_block_time()
                return
            limit_ms = max(limit_ms, block_ms)
        if self._waited_ms >= limit_ms or self.pace.is_overdue():
            self._is_overdue = True
            self.current.probe()

    def _end_block_time(self) -> None:
        """Too soon to doubt the count. The crawl is our own choice, so a motor that turns gets more time."""
        if self.throttle.mode == CRAWL and not self._is_block_probed:
            self._is_block_probed = True
            self.current.probe()  # over by the next watch
        elif self._is_block_probed and self.current.was_turning():
            self._is_block_probed = False
            self._block_used_ms = -self._waited_ms
        else:
            self.fail(F_ERR_KLEMM2 if self.position.side else F_ERR_KLEMM)

    def _diagnose(self) -> None:
        """A motor that is held has passed no mark unseen. One that turns may have."""
        if self.current.probe_polls:
            return
        if self.current.was_turning():
            self._lose_count(F_ERR_KLEMM2 if self.position.side or self.pace.step_ms else F_ERR_SENS2)
        else:
            self.fail(F_ERR_KLEMM2 if self.position.side else F_ERR_KLEMM)

    def _add_time(self, now: int) -> None:
        if self.motor.duty:
            elapsed_ms = ticks_diff(now, self._timed_to)
            self._waited_ms += elapsed_ms
            throttle = self.throttle
            if self._is_overridden and self._is_off_calibration():
                self.pace.add_uncalibrated(elapsed_ms, throttle.least_share(), throttle.sense())
            else:
                self.pace.add(elapsed_ms, throttle.least_share(), throttle.most_share(), throttle.sense())
        self._timed_to = now

    def _is_off_calibration(self) -> bool:
        return self.overrides.has_speeds and not (self.throttle.mode == CRAWL and self.throttle.crawls())

    def _find_home(self) -> None:
        is_renamed = self.position.number != 1
        self.position.find_home()
        self.has_news = True
        self.renamings += is_renamed
        if is_renamed and self._was_renamed:
            self._lose_count(F_ERR_MOT3)  # the table has another number of marks; a target may never come
        self._was_renamed = is_renamed

    def _settle_doubts(self) -> None:
        """The run has ended before a bearing was taken, or before the magnet was seen to go."""
        position = self.position
        is_over_magnet = self.magnet.is_here() or self.magnet.is_behind
        if position.is_told or (is_over_magnet and position.number != 1):
            position.lose()
        elif is_over_magnet and not position.is_lost:
            position.find_home()

    def _lose_count(self, error: int) -> None:
        self.position.lose()
        self.fail(error)

    def _time_in(self, cell: int, unit_ms: int) -> int:
        return UNKNOWN if self._cells[cell] == UNUSED else self._cells[cell] * unit_ms

    def _settle_on_flank(self) -> None:
        """At rest close to VC or VM, noise could cross it when the next run starts the other way.

        So a rest is judged by the level halfway between them.
        """
        position = self.position
        level = self.sensor.level
        if abs(level - self._start_level) < SURELY_MOVED:
            return
        is_bright = 2 * level < self.reaching_level + self.leaving_level
        if is_bright and position.side:
            position.reach_mark(self.motor.direction, self.count)
        elif not is_bright and not position.side:
            position.leave_mark(self.motor.direction)
