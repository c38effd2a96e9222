"""The three feedback contacts (3.6), or with F_RM_USE three outputs."""

from dsd2010.core.bridge_cells import F_RM_USE, PB2, RM_MAX
from dsd2010.core.compat import const
from dsd2010.core.ports import Contact
from dsd2010.core.registers import F_RM_01, F_RM_02, F_RM_03
from dsd2010.core.ticks import ticks_diff

HOLD_MS = const(25)  # bridges the gaps of 50 Hz and of the rail's signal

_SEEN_EVERY_MS = const(8)  # between two polls while a contact has current
_CLOSING_MS = const(3)  # a contact that stays closed has reached any RM_MAX by then

_FLAGS = (F_RM_01, F_RM_02, F_RM_03)
_NOT_OUTPUTS = const(-1)


class Contacts:
    """In `closed` and in `outputs`, contact 1 is bit 0."""

    def __init__(self, contacts: "tuple[Contact, Contact, Contact]", cells: bytearray) -> None:
        self._contacts = contacts
        self._cells = cells
        self._time_1, self._time_2, self._time_3 = [contact.closed_time for contact in contacts]
        self._closed_time = [0, 0, 0]
        self._first_seen_at = [0, 0, 0]
        self._seen_at = [0, 0, 0]
        self._seen = 0  # those that have had current within HOLD_MS
        self._outputs = _NOT_OUTPUTS
        self.closed = 0
        self.bits = 0  # as in R_STAT_FLAG_02
        self.unreported = 0  # those bits that have risen, until a frame has carried them
        self.is_resting = True  # a poll would find nothing, unless a pin has been low
        self.is_closing = False  # one may count as closed any moment
        self.due_in_ms = _SEEN_EVERY_MS  # the next poll, unless they are resting

    def flags(self) -> int:
        return self.bits

    def are_outputs(self) -> bool:
        return self._cells[PB2] & F_RM_USE != 0

    def show(self, outputs: int) -> None:
        if outputs != self._outputs:
            self._outputs = outputs
            self.closed = self.bits = self._seen = 0
            self.is_closing = self.is_resting = False
            for index in range(3):
                self._contacts[index].pull(outputs >> index & 1 != 0)

    def poll(self, now: int) -> None:
        """It does nothing while they are outputs."""
        self.due_in_ms = _SEEN_EVERY_MS
        if self._cells[PB2] & F_RM_USE:
            self.is_closing = False
            return
        if self._outputs != _NOT_OUTPUTS:
            self._become_inputs()
        self.is_closing = False
        seen = self._seen
        if (more := self._time_1()) or seen & 1:
            self._follow(0, more, now)
        if (more := self._time_2()) or seen & 2:
            self._follow(1, more, now)
        if (more := self._time_3()) or seen & 4:
            self._follow(2, more, now)
        self.is_resting = not self._seen

    def _follow(self, index: int, more: int, now: int) -> None:
        bit = 1 << index
        if more:
            self._seen_at[index] = now
            if not self.closed & bit:
                self._add_time(index, more, now)
        elif (held_ms := ticks_diff(now, self._seen_at[index])) < HOLD_MS:
            self.due_in_ms = min(self.due_in_ms, HOLD_MS - held_ms)
        else:
            self._seen &= ~bit
            self.closed &= ~bit
            self.bits &= ~_FLAGS[index]

    def _add_time(self, index: int, more: int, now: int) -> None:
        if self._seen & 1 << index:
            more += self._closed_time[index]
        else:
            self._seen |= 1 << index
            self._first_seen_at[index] = now
        self._closed_time[index] = more
        if more >= self._cells[RM_MAX]:
            self.closed |= 1 << index
            self.bits |= _FLAGS[index]
            self.unreported |= _FLAGS[index]
        elif ticks_diff(now, self._first_seen_at[index]) <= _CLOSING_MS:
            self.is_closing = True

    def _become_inputs(self) -> None:
        self.show(0)
        self._outputs = _NOT_OUTPUTS
        for contact in self._contacts:
            contact.closed_time()  # our own pulling was no contact
