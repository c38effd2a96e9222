"""Switches the tracks' relays and signals on OM32 modules. docs/om32.md has the rules."""

from dsd2010.core import om32
from dsd2010.core.compat import const
from dsd2010.core.pit_cells import RELAYS, RELAYS_FOLLOW
from dsd2010.core.ports import SpareLines
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.moves.site import HELD_BY_RELAYS, NO_RELAY, Site
from dsd2010.grube.neighbours.track_plan import TrackPlan

_LOOK_MS = const(24)
_CONTACT_MS = const(30)  # for a relay to drop
_REFRESH_MS = const(120)
_BYTES = const(10)  # a message and its retransmission
_GROUPS_PER_MODULE = const(8)
_BOTH_RED = const(0b0101)


class TrackRelays:
    """Each message sets a group of four outputs: four relays or two signals. So any may be repeated.

    The modules never answer. What goes off is therefore sent again before anything else happens,
    and all groups are sent in turn without end.
    """

    def __init__(self, site: Site, lines: SpareLines, alignment: object = None) -> None:
        """`alignment` is not used: `Control` has that fact."""
        self._site = site
        self._line = lines.open_om32()
        self._plan = plan = TrackPlan(site.cells)
        self._follows = site.cells[RELAYS] == RELAYS_FOLLOW
        self._first_signals = plan.relay_count >> 2
        self._groups = self._first_signals + (plan.signal_count >> 1)
        self._owed = bytearray(range(self._groups))  # what the modules show at first is unknown
        self._owed_count = self._groups
        self._message = bytearray(_BYTES)
        self._byte = bytearray(1)
        self._sent = _BYTES
        self._relay = self._green = 0  # the tracks, as last sent
        self._track = self._track_position = 0
        self._refreshed = 0
        self._sent_at = -1
        self._pause_ms = 0
        self._is_closing = False
        self._is_holding = False
        self._hold(True)

    def poll(self, now: int) -> "int | None":
        """With no message to send, it asks for a longer pause."""
        if self._sent == _BYTES:
            if self._sent_at < 0:
                self._sent_at = now
            self._look(now)
        if self._sent == _BYTES:
            return _LOOK_MS
        byte = self._byte
        while self._sent < _BYTES:
            byte[0] = self._message[self._sent]
            if not self._line.write(byte):
                return None
            self._sent += 1
        self._sent_at = now
        return None

    def close(self) -> bool:
        self._is_closing = True
        if self._relay or self._green or self._owed_count or self._sent < _BYTES:
            return False
        if self._follows:
            self._site.track_relay = NO_RELAY
        self._hold(False)
        return True

    def _look(self, now: int) -> None:
        track = 0
        if not self._site.control.may_be_moving():
            track = self._clear_track()
            if not self._is_holding:
                self._hold(True)  # beforehand, as a move can start between two looks
        relay = self._wanted_relay(track)
        green = track if track <= self._plan.signal_count else 0
        if not self._switch_off_others(relay, green) and ticks_diff(now, self._sent_at) >= self._pause_ms:
            self._go_on(relay, green, now)

    def _clear_track(self) -> int:
        """The track on which a locomotive may drive, or 0."""
        control = self._site.control
        return self._track_here() if control.is_aligned and not (self._is_closing or control.is_locked) else 0

    def _wanted_relay(self, track: int) -> int:
        site = self._site
        count = self._plan.relay_count
        if self._follows:
            site.track_relay = track if track <= count else NO_RELAY
        return site.track_relay if 0 < site.track_relay <= count and not self._is_closing else NO_RELAY

    def _switch_off_others(self, relay: int, green: int) -> bool:
        """One at a time, the relay first. False if there is none."""
        if self._relay and self._relay != relay:
            group = self._relay - 1 >> 2
            self._relay = NO_RELAY
        elif self._green and self._green != green:
            group = self._first_signals + (self._green - 1 >> 1)
            self._green = 0
        else:
            return False
        self._switch_off(group)
        return True

    def _go_on(self, relay: int, green: int, now: int) -> None:
        self._pause_ms = 0
        if self._owed_count:
            self._owed_count -= 1
            self._send(self._owed[self._owed_count])
            self._pause_ms = 0 if self._owed_count else _CONTACT_MS
        elif self._is_holding and self._site.control.may_be_moving():
            self._hold(False)
        elif relay != self._relay:
            self._relay = relay
            self._send(relay - 1 >> 2)
        elif green != self._green:
            self._green = green
            self._send(self._first_signals + (green - 1 >> 1))
        elif ticks_diff(now, self._sent_at) >= _REFRESH_MS:
            self._sent_at = now
            if self._groups:
                self._refreshed = (self._refreshed + 1) % self._groups
                self._send(self._refreshed)
            if not self._refreshed & 3:
                self._track_position = 0  # the tracks in use may have changed

    def _track_here(self) -> int:
        bridge = self._site.bridge
        if bridge.position != self._track_position:
            self._track_position = bridge.position
            self._track = self._plan.track_served(bridge.position, bridge.position_count)
        return self._track

    def _switch_off(self, group: int) -> None:
        self._send(group)
        self._owed[self._owed_count] = group
        self._owed_count += 1
        self._pause_ms = _CONTACT_MS

    def _send(self, group: int) -> None:
        if group < self._first_signals:
            module = self._plan.relay_module
            index = self._relay - 1
            pattern = 1 << (index & 3) if index >> 2 == group else 0
        else:
            group -= self._first_signals
            module = self._plan.signal_module
            index = self._green - 1
            pattern = _BOTH_RED ^ (0b11 << 2 * (index & 1) if index >> 1 == group else 0)
        module += group // _GROUPS_PER_MODULE
        om32.encode(self._message, module, om32.MULTIBIT_4, group % _GROUPS_PER_MODULE * 4, pattern)
        self._sent = 0

    def _hold(self, is_holding: bool) -> None:
        self._is_holding = is_holding
        self._site.control.hold(HELD_BY_RELAYS, is_holding)
