"""The bridge's parts, and the schedule that runs them."""

from dsd2010.buehne.drive.current_watch import CurrentWatch
from dsd2010.buehne.drive.direct_drive import DirectDrive
from dsd2010.buehne.drive.motor import POLL_MS, Motor
from dsd2010.buehne.drive.overrides import BridgeStore
from dsd2010.buehne.drive.throttle import STEADY_MS
from dsd2010.buehne.drive.travel import COUNTING, Travel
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
from dsd2010.buehne.link.link_tasks import LinkTasks
from dsd2010.buehne.link.pit_link import PitLink
from dsd2010.buehne.link.report import Report
from dsd2010.buehne.move_tasks import MoveTasks
from dsd2010.buehne.orders import Orders
from dsd2010.buehne.position.mark_sensor import SAMPLE_MS, MarkSensor
from dsd2010.buehne.position.minimum_search import MinimumSearch
from dsd2010.buehne.position.position import NOTE_COUNT, Position
from dsd2010.buehne.sequence import Sequence
from dsd2010.core import bridge_cells, ports, susi
from dsd2010.core.counters import Counters
from dsd2010.core.restarts import POWER_ON
from dsd2010.core.schedule import UNTIL_WOKEN, Schedule, Task
from dsd2010.core.wire import WireEnd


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
        mark_sensor = MarkSensor(sensor, sensor_led)
        self._signals = signals = Signals(signal_white, signal_red, cells)
        self._lights = Lights(house_light, flash_light, orders, store)
        self._sound = Sound(sound, cells)
        self._contacts = Contacts(contacts, cells)
        position = Position(store)
        search = MinimumSearch(mark_sensor, cells)
        self._travel = travel = Travel(
            Motor(motor, direction_relay, cells), CurrentWatch(current), mark_sensor, hall, position, cells
        )
        self.sequence = Sequence(orders, travel, search, signals, self._sound, cells, counters)
        self._direct_drive = DirectDrive(orders, travel, signals)
        self._report = Report(
            orders, self.sequence, self._direct_drive, travel, search, self._contacts, cells, counters
        )
        end = WireEnd(wire_in, wire_out, False, counters)
        cut_motor = travel.throttle.stop
        link = PitLink(
            end, orders, self._report, position, self._sound, store, counters, restart_cause, cut_motor
        )
        # With no lookout, whatever cannot be seen counts as always there.
        touched = contacts_touched.value if contacts_touched else lambda: CONTACTS
        self.schedule = schedule = Schedule((), lookout or (lambda: touched() | WIRE | HALL))
        talk = LinkTasks(link, end, self._contacts, orders, travel, schedule)
        move = MoveTasks(self.sequence, self._direct_drive, travel, self._sound, store, talk, schedule)

        # docs/architecture.md says what each task does, and when it names its next run itself.
        # The sequence may stall for a flash write, and that must not count as time under power. So it has
        # a gap, and the sensor stands ahead of the motor: both then see the time after the stall first.
        schedule.add(
            Task("contacts", talk.read_contacts, woken_by=CONTACTS, gap_ms=1),
            Task("wire", talk.serve_wire, woken_by=WIRE | TO_SEND, gap_ms=1),
            Task("sequence", move.advance, woken_by=ORDERS | SEEN | STOPPED, gap_ms=1),
            Task("sensor", move.read_sensor, every_ms=SAMPLE_MS, woken_by=LIT, gap_ms=SAMPLE_MS),
            Task("motor", move.drive_motor, every_ms=STEADY_MS, woken_by=MOTOR, gap_ms=POLL_MS),
            Task("link watch", talk.watch_link, woken_by=STATUS | ORDERS | SEEN | HALL, gap_ms=8),
            Task("sound", self._play_sound, every_ms=8, woken_by=STATUS | ORDERS, gap_ms=8),
            Task("lights", self._show_lights, woken_by=STATUS | ORDERS, gap_ms=8),
            Task("contact outputs", self._show_outputs, woken_by=OUTPUTS),
            Task("settings", self._save_settings, every_ms=8, woken_by=UNSAVED, gap_ms=8),
        )
        self.run_next = schedule.run_next

    def poll(self, now: int) -> bool:
        return self.schedule.poll(now)

    def shut_down(self) -> None:
        self._travel.throttle.stop()
        self._signals.show_red_now()
        self._sound.silence()
        self._store.save()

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
