"""The bridge's logic, put together."""

from dsd2010.buehne.drive.current_watch import CurrentWatch
from dsd2010.buehne.drive.direct_drive import DirectDrive
from dsd2010.buehne.drive.motor import Motor
from dsd2010.buehne.drive.overrides import BridgeStore
from dsd2010.buehne.drive.travel import COUNTING, Travel
from dsd2010.buehne.effects.lights import Lights
from dsd2010.buehne.effects.signals import Signals
from dsd2010.buehne.effects.sound import Sound
from dsd2010.buehne.link.contacts import Contacts
from dsd2010.buehne.link.pit_link import PitLink
from dsd2010.buehne.link.report import Report
from dsd2010.buehne.orders import Orders
from dsd2010.buehne.position.mark_sensor import MarkSensor
from dsd2010.buehne.position.minimum_search import MinimumSearch
from dsd2010.buehne.position.position import NOTE_COUNT, Position
from dsd2010.buehne.sequence import STATE_IDLE, Sequence
from dsd2010.core import bridge_cells, ports, susi
from dsd2010.core.counters import Counters
from dsd2010.core.restarts import POWER_ON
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
        end = WireEnd(wire_in, wire_out, False, counters)
        self._link = PitLink(end, orders, self._report, position, self._sound, store, counters, restart_cause)
        # Bound beforehand, as each call by name costs 5 µs more
        self._may_have_levels = end.may_have_levels
        self._is_pit_sending = end.is_peer_sending_fast
        self._touched = contacts_touched.value if contacts_touched else lambda: 0b111
        self._poll_throttle = self._throttle.poll
        self._sample = self._sensor.sample
        self._watch_mark = travel.watch.poll
        self._is_busy = False  # with the wire
        self._turn = 0

    def poll(self, now: int) -> bool:
        """A call costs 12 µs, so the parts take turns: motor and sensor get every other."""
        self._turn = turn = self._turn + 1 & 15
        if (self._touched() & ~self._contacts.closed and self._poll_contacts(now)) or self._is_busy:
            self._is_busy = True
            self._speak()  # ahead of the rest, which can wait that long
        if turn & 1:
            self._poll_throttle()
            self._do_chore(turn, now)
            return (self._is_busy or not (turn & 2 or self._link.is_fast)) and self._listen(now)
        if turn & 2 or self._sensor.is_lit:
            self._move(now)
        # A fast frame lasts 2 ms, so every other look is soon enough to meet its end.
        return (
            self._listen(now) if self._is_busy or (self._link.is_fast and self._may_have_levels()) else False
        )

    def hurry(self, now: int) -> bool:
        """True while a frame is about to arrive or to go out."""
        if self._contacts.is_closing:
            self._poll_contacts(now)
        self._speak()
        return self._listen(now)

    def shut_down(self) -> None:
        self._throttle.stop()
        self._signals.show_red_now()
        self._sound.silence()
        self._store.save()

    def _poll_contacts(self, now: int) -> bool:
        """True if one is about to be reported."""
        contacts = self._contacts
        before = contacts.bits
        contacts.poll(now)
        if contacts.bits != before:
            self._link.watch(now)
        return self._link.is_due or (contacts.is_closing and self._link.is_fast)

    def _do_chore(self, turn: int, now: int) -> None:
        """Each has every eighth turn."""
        if not turn & 2:
            if turn & 4:
                self._poll_sound(now)
            else:
                self._poll_lights(now)
            return
        if turn & 4:
            self._tell_others(now)
        elif not self._contacts.is_resting:
            self._poll_contacts(now)
        self._is_busy = self._is_busy or self._link.is_due

    def _speak(self) -> None:
        link = self._link
        if self._contacts.is_closing and link.is_fast:
            link.claim()  # a frame now would hold up the one with the news
        elif link.is_due:
            link.answer()

    def _listen(self, now: int) -> bool:
        """True while a fast frame is about to arrive or to go out."""
        link = self._link
        if link.listen(now):
            if link.heard_halt:
                link.heard_halt = False
                self._throttle.stop()  # 2 ms before the sequence would
            if not self._sensor.is_lit_for_run:  # while it is, the samples must keep their pace
                self._move(now)
        is_pressing = link.is_fast and (link.is_due or self._contacts.is_closing or self._is_pit_sending())
        self._is_busy = is_pressing or link.is_due
        return is_pressing

    def _move(self, now: int) -> None:
        self._sample()
        if not self._sensor.is_lit_for_run:
            self._watch_mark(now)
        elif self._travel.state >= COUNTING:
            self._travel.follow(now)
        if self.sequence.state == STATE_IDLE and not self.sequence.is_done:
            self._direct_drive.poll(now)
        if not self._direct_drive.is_active:
            self.sequence.poll(now)

    def _poll_lights(self, now: int) -> None:
        self._signals.poll(now)
        self._lights.poll(now, self.sequence.is_warning() or self._direct_drive.is_active)

    def _poll_sound(self, now: int) -> None:
        triggers = self._store.cells[bridge_cells.PB2] & bridge_cells.F_RM_SOUND
        self._sound.poll(self._orders.flags_03, self._contacts.closed & triggers != 0)
        if self._store.is_unsaved and self._travel.state < COUNTING:
            self._store.save_when_settled(now)

    def _tell_others(self, now: int) -> None:
        self._link.watch(now)
        if self._contacts.are_outputs():
            is_calling = self._sound.functions & (susi.HORN | susi.HOOTER) != 0
            self._contacts.show(self._report.is_active() | self._report.is_turning() << 1 | is_calling << 2)
