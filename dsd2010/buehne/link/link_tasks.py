"""The bridge's tasks that keep the pit up to date: "contacts", "wire" and "link watch"."""

from dsd2010.buehne.drive.travel import Travel
from dsd2010.buehne.events import CONTACTS, ORDERS, STATUS, TO_SEND, WIRE
from dsd2010.buehne.link.contacts import Contacts
from dsd2010.buehne.link.pit_link import PitLink
from dsd2010.buehne.orders import Orders
from dsd2010.core.compat import const
from dsd2010.core.schedule import AT_ONCE, UNTIL_WOKEN, Schedule
from dsd2010.core.wire import NO_FRAME, WireEnd

_DOCUMENTED_WIRE_MS = const(4)  # between two looks; in that mode the wire is never quiet for long
_CONTACTS_UNDER_WAY_MS = const(16)  # between two looks; a locomotive keeps them closed


class LinkTasks:
    def __init__(
        self,
        link: PitLink,
        wire: WireEnd,
        contacts: Contacts,
        orders: Orders,
        travel: Travel,
        schedule: Schedule,
    ) -> None:
        self._link = link
        self._wire = wire
        self._contacts = contacts
        self._orders = orders
        self._sensor = travel.sensor
        self._throttle = travel.throttle
        self._wake = schedule.wake
        self._mute = schedule.mute
        self.is_answer_held = False  # until the sequence has seen the frame

    def read_contacts(self, now: int) -> int:
        contacts = self._contacts
        before = contacts.bits
        contacts.poll(now)
        # A closed contact would wake this task without end.
        self._mute(CONTACTS if contacts.are_outputs() else contacts.closed, CONTACTS)
        if contacts.bits != before:
            self.watch_link(now)
            self._wake(TO_SEND | STATUS)
        if contacts.is_closing and self._link.is_fast:
            if not self._link.has_claimed:
                self._wake(TO_SEND)
            return AT_ONCE
        if contacts.is_resting:
            return UNTIL_WOKEN
        return _CONTACTS_UNDER_WAY_MS if self._throttle.mode else contacts.due_in_ms

    def serve_wire(self, now: int) -> int:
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
        must_claim = self._contacts.is_closing and not link.has_claimed
        return AT_ONCE if link.is_due or must_claim or wire.is_peer_sending_fast() else UNTIL_WOKEN

    def _listen(self, now: int) -> None:
        """At rest, an answer shows what the sequence made of the frame.

        Under way it goes out at once, as an emergency stop may be waiting for the wire.
        """
        if self._link.listen(now):
            self.is_answer_held = not self._sensor.is_lit_for_run
            if not self.is_answer_held:
                self._catch_up_on_contacts(now)
                self._link.answer()
                self._link.has_claimed = self._contacts.is_closing  # No heartbeat follows an answer soon.
            self._wake(ORDERS)
            # In its documented mode, the wire would wake this task without end.
            self._mute(0 if self._link.is_fast else WIRE, WIRE)

    def _catch_up_on_contacts(self, now: int) -> None:
        """A contact that has closed during the pit's frame goes out with the answer, which saves a frame."""
        closed = self._contacts.closed
        self.read_contacts(now)
        if self._contacts.closed != closed:
            self._wake(CONTACTS)  # Its pin is muted now, and the contacts task must see it open again.

    def _speak(self) -> None:
        link = self._link
        if self._contacts.is_closing and link.is_fast:
            link.claim()  # A frame now would hold up the one that reports this contact.
        elif link.is_due and not self.is_answer_held:
            link.answer()

    def watch_link(self, now: int) -> int:
        """Reports changes unasked, and notices when the pit falls silent."""
        link = self._link
        was_heard = self._orders.is_pit_heard
        link.watch(now)
        if link.is_due:
            self._wake(TO_SEND)
        if self._orders.is_pit_heard:
            return link.silent_in_ms(now)
        if was_heard:
            self._wake(ORDERS)
        return UNTIL_WOKEN
