"""The bridge's parts, and the schedule that runs them."""

from dsd2010.buehne.drive.current_watch import CurrentWatch
from dsd2010.buehne.drive.direct_drive import DirectDrive
from dsd2010.buehne.drive.motor import POLL_MS, Motor
from dsd2010.buehne.drive.overrides import BridgeStore
from dsd2010.buehne.drive.travel import AT_REST, COUNTING, Travel
from dsd2010.buehne.effects.lights import Lights
from dsd2010.buehne.effects.signals import FADE_STEP_MS, Signals
from dsd2010.buehne.effects.sound import Sound
from dsd2010.buehne.events import (
    CONTACTS,
    HALL,
    LIT,
    MOTOR,
    ORDERS,
    OUTPUTS,
    SEEN,
    STATUS,
    STOPPED,
    TO_SEND,
    UNSAVED,
    WIRE,
)
from dsd2010.buehne.link.contacts import Contacts
from dsd2010.buehne.link.pit_link import PitLink
from dsd2010.buehne.link.report import Report
from dsd2010.buehne.orders import Orders
from dsd2010.buehne.position.mark_sensor import SAMPLE_MS, MarkSensor
from dsd2010.buehne.position.mark_watch import PAUSE_MS
from dsd2010.buehne.position.minimum_search import MinimumSearch
from dsd2010.buehne.position.position import NOTE_COUNT, Position
from dsd2010.buehne.sequence import STATE_IDLE, Sequence
from dsd2010.core import bridge_cells, ports, susi
from dsd2010.core.compat import const
from dsd2010.core.counters import Counters
from dsd2010.core.restarts import POWER_ON
from dsd2010.core.schedule import AT_ONCE, UNTIL_WOKEN, Schedule, Task
from dsd2010.core.ticks import ticks_diff
from dsd2010.core.wire import NO_FRAME, WireEnd

_DOCUMENTED_WIRE_MS = const(4)  # between two looks; in that mode the wire is never quiet for long
_WAITING_MS = const(4)  # between two runs of the sequence while it waits for a time, a fade or the sound
_UNDER_WAY_MS = const(16)  # and under way, where the sensor and the motor wake it with their news
_ASLEEP = const(-1)  # in place of the time of the motor task's last run


class Bridge:
    def __init__(
        self,
        *,
        wire_in: ports.LevelSource,
        wire_out: ports.LevelSink,
        motor: ports.MotorStage,
        direction_relay: ports.Output,
        current: ports.Analog,
        sensor: ports.Analog,
        sensor_led: ports.Output,
        hall: ports.Input,
        contacts: "tuple[ports.Contact, ports.Contact, ports.Contact]",
        signal_white: ports.Dimmer,
        signal_red: ports.Dimmer,
        house_light: ports.Output,
        flash_light: ports.Output,
        sound: ports.SusiLine,
        files: ports.Files,
        contacts_touched: "ports.Input | None" = None,
        restart_cause: int = POWER_ON,
        lookout: "ports.Lookout | None" = None,
    ) -> None:
        self.counters = counters = Counters()
        self._store = store = BridgeStore(files, counters, NOTE_COUNT)
        cells = store.cells
        self._orders = orders = Orders(cells, counters)
        self._sensor = MarkSensor(sensor, sensor_led)
        self._signals = signals = Signals(signal_white, signal_red, cells)
        self._lights = Lights(house_light, flash_light, orders, store)
        self._sound = Sound(sound, cells)
        self._contacts = Contacts(contacts, cells)
        position = Position(store)
        search = MinimumSearch(self._sensor, cells)
        self._travel = travel = Travel(
            Motor(motor, direction_relay, cells), CurrentWatch(current), self._sensor, hall, position, cells
        )
        self._throttle = travel.throttle
        self.sequence = Sequence(orders, travel, search, signals, self._sound, cells, counters)
        self._direct_drive = DirectDrive(orders, travel, signals)
        self._report = Report(
            orders, self.sequence, self._direct_drive, travel, search, self._contacts, cells, counters
        )
        self._wire = end = WireEnd(wire_in, wire_out, False, counters)
        self._link = PitLink(
            end,
            orders,
            self._report,
            position,
            self._sound,
            store,
            counters,
            restart_cause,
            self._throttle.stop,
        )
        self._is_answer_held = False  # until the sequence has seen the frame
        self._motor_ran_at = _ASLEEP

        # A task with nothing left to do returns UNTIL_WOKEN. The sequence may stall for a flash write. Its
        # gap and the sensor's place ahead of the motor keep that time from counting as time under power.
        tasks = (
            Task("contacts", self._read_contacts, woken_by=CONTACTS, gap_ms=1),
            Task("wire", self._serve_wire, woken_by=WIRE | TO_SEND, gap_ms=1),
            Task("sequence", self._advance, woken_by=ORDERS | SEEN | STOPPED, gap_ms=1),
            Task("sensor", self._read_sensor, every_ms=SAMPLE_MS, woken_by=LIT, gap_ms=SAMPLE_MS),
            Task("motor", self._drive_motor, every_ms=POLL_MS, woken_by=MOTOR, gap_ms=POLL_MS),
            Task("link watch", self._watch_link, woken_by=STATUS | ORDERS | SEEN | HALL, gap_ms=8),
            Task("sound", self._play_sound, every_ms=8, woken_by=STATUS | ORDERS, gap_ms=8),
            Task("lights", self._show_lights, woken_by=STATUS | ORDERS, gap_ms=8),
            Task("contact outputs", self._show_outputs, woken_by=OUTPUTS),
            Task("settings", self._save_settings, every_ms=8, woken_by=UNSAVED, gap_ms=8),
        )
        # With no lookout, whatever cannot be seen counts as always there.
        touched = contacts_touched.value if contacts_touched else lambda: CONTACTS
        self.schedule = Schedule(tasks, lookout or (lambda: touched() | WIRE | HALL))
        self.run_next = self.schedule.run_next

    def poll(self, now: int) -> bool:
        return self.schedule.poll(now)

    def shut_down(self) -> None:
        self._throttle.stop()
        self._signals.show_red_now()
        self._sound.silence()
        self._store.save()

    def _read_contacts(self, now: int) -> int:
        contacts = self._contacts
        before = contacts.bits
        contacts.poll(now)
        # A closed contact would wake this task without end.
        self.schedule.mute(CONTACTS if contacts.are_outputs() else contacts.closed, CONTACTS)
        if contacts.bits != before:
            self._watch_link(now)
            self.schedule.wake(TO_SEND | STATUS)
        if contacts.is_closing and self._link.is_fast:
            self.schedule.wake(TO_SEND)
            return AT_ONCE
        if contacts.is_resting:
            return UNTIL_WOKEN
        return _UNDER_WAY_MS if self._throttle.mode else contacts.due_in_ms  # a locomotive keeps them closed

    def _serve_wire(self, now: int) -> int:
        link = self._link
        wire = self._wire
        if not wire.is_peer_sending_fast():
            self._speak()
            self._listen(now)
        if wire.is_peer_sending_fast():
            while (ends_in_ms := wire.frame_ends_in_ms()) == 0:
                pass  # Any other task would hold up the frame, which may be an emergency stop.
            if ends_in_ms != NO_FRAME:
                return AT_ONCE
            self._listen(now)
        if not link.is_fast:
            return 1 if link.is_due else _DOCUMENTED_WIRE_MS
        is_pressing = link.is_due or self._contacts.is_closing or wire.is_peer_sending_fast()
        return AT_ONCE if is_pressing else UNTIL_WOKEN

    def _listen(self, now: int) -> None:
        """At rest, an answer shows what the sequence made of the frame.

        Under way it goes out at once, as an emergency stop may be waiting for the wire.
        """
        if self._link.listen(now):
            self._is_answer_held = not self._sensor.is_lit_for_run
            self._speak()
            self.schedule.wake(ORDERS)
            # In its documented mode, the wire would wake this task without end.
            self.schedule.mute(0 if self._link.is_fast else WIRE, WIRE)

    def _speak(self) -> None:
        link = self._link
        if self._contacts.is_closing and link.is_fast:
            link.claim()  # a frame now would hold up the one with the news
        elif link.is_due and not self._is_answer_held:
            link.answer()

    def _advance(self, now: int) -> int:
        state = self.sequence.state
        speed = self._sound.speed
        was_free = state == STATE_IDLE and not self.sequence.is_done
        # A move and direct drive exclude each other.
        if was_free:
            self._direct_drive.poll(now)
        if not self._direct_drive.is_active:
            self.sequence.poll(now)
        self._is_answer_held = False
        has_changed = self.sequence.state != state
        has_news = has_changed or speed != self._sound.speed or not self._is_move_under_way()
        self.schedule.wake(self._work_left() | (STATUS if has_news else 0))
        return POLL_MS if has_changed else self._sequence_due_in_ms(was_free)

    def _is_move_under_way(self) -> bool:
        return self._travel.state >= COUNTING and not self._direct_drive.is_active

    def _sequence_due_in_ms(self, is_free: bool) -> int:
        if self._direct_drive.is_active:
            return _UNDER_WAY_MS if self._direct_drive.is_turning() else _WAITING_MS
        if is_free:
            return UNTIL_WOKEN
        if self.sequence.needs_only_news():
            return self.sequence.waits.left_ms or UNTIL_WOKEN
        if self._travel.state >= COUNTING:
            return min(self.sequence.waits.left_ms or _UNDER_WAY_MS, _UNDER_WAY_MS)
        return _WAITING_MS

    def _work_left(self) -> int:
        """What the sequence, or the frame or look that woke it, has left for other tasks, as events."""
        return (
            (LIT if self._sensor.is_lit else 0)
            | (MOTOR if self._throttle.mode or not self._travel.motor.is_ready else 0)
            | (UNSAVED if self._store.is_unsaved else 0)
        )

    def _read_sensor(self, now: int) -> "int | None":
        travel = self._travel
        self._sensor.sample()
        if travel.state >= COUNTING:
            if travel.follow(now):
                self.schedule.wake(SEEN)
        elif travel.state == AT_REST:
            travel.watch.poll(now)
            if travel.watch.is_pausing():
                self.schedule.wake(SEEN)
                return PAUSE_MS
        return None

    def _drive_motor(self, now: int) -> "int | None":
        throttle = self._throttle
        throttle.poll(POLL_MS if self._motor_ran_at == _ASLEEP else ticks_diff(now, self._motor_ran_at))
        if throttle.mode or not self._travel.motor.is_at_rest():
            self._motor_ran_at = now
            return None
        self._motor_ran_at = _ASLEEP
        self.schedule.wake(STOPPED)
        return UNTIL_WOKEN

    def _watch_link(self, now: int) -> int:
        """Reports changes unasked, and notices when the pit falls silent."""
        link = self._link
        was_heard = self._orders.is_pit_heard
        link.watch(now)
        if link.is_due:
            self.schedule.wake(TO_SEND)
        if self._orders.is_pit_heard:
            return link.silent_in_ms(now)
        if was_heard:
            self.schedule.wake(ORDERS)
        return UNTIL_WOKEN

    def _play_sound(self, _now: int) -> "int | None":
        triggers = self._store.cells[bridge_cells.PB2] & bridge_cells.F_RM_SOUND
        self._sound.poll(self._orders.flags_03, self._contacts.closed & triggers != 0)
        if self._contacts.are_outputs():
            self.schedule.wake(OUTPUTS)  # from here, as one of them shows horn and hooter
        return UNTIL_WOKEN if self._sound.is_all_sent else None

    def _show_lights(self, now: int) -> int:
        self._signals.poll(now)
        self._lights.poll(now, self.sequence.is_warning() or self._direct_drive.is_active)
        if self._store.is_unsaved:
            self.schedule.wake(UNSAVED)  # cell ST
        return FADE_STEP_MS if self._signals.is_fading else self._lights.steady_for_ms

    def _show_outputs(self, _now: int) -> None:
        if self._contacts.are_outputs():
            is_calling = self._sound.functions & (susi.HORN | susi.HOOTER) != 0
            self._contacts.show(self._report.is_active() | self._report.is_turning() << 1 | is_calling << 2)
            self.schedule.wake(CONTACTS)  # that task lets go of the pins when they become inputs again

    def _save_settings(self, now: int) -> "int | None":
        """Never under way. The end of a run saves all."""
        if self._travel.state >= COUNTING or not self._store.is_unsaved:
            return UNTIL_WOKEN
        self._store.save_when_settled(now)
        return None
