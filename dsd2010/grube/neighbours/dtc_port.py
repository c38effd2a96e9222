"""The RS232 port as a DinaSys Turntable Controller. docs/dtc.md has the rules."""

from dsd2010.core import dtc, pc_commands
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.compat import const
from dsd2010.core.counters import BAD_POSITIONS, REFUSED, SERIAL_CUT_OFF, SERIAL_STRAY, SERIAL_UNKNOWN
from dsd2010.core.pit_cells import DTC, LEARN
from dsd2010.core.ports import SpareLines
from dsd2010.core.registers import F_CAN_HOME, F_ERR_RESET, F_TURN_ACTIVE, F_TURNING, LEFT, RIGHT
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.moves.site import NO_RELAY, Site
from dsd2010.grube.neighbours.dtc_settings import NO_POSITION, DtcSettings
from dsd2010.grube.neighbours.dtc_state import DtcState

_REPEAT_MS = const(500)  # the PC repeats after 200 ms, and a repeat may be lost too
_LEAVE_MS = const(2000)  # on the learn button
_LOOK_MS = const(32)
_FIRST_WORDS_MS = const(250)  # a bridge needs a look at its mark and two exchanges to say that it is aligned
_BATCH = const(16)
_BATCH_MS = const(8)
_NONE = const(-1)
_WITH_EVENT = (dtc.OPEN, dtc.MOVE, dtc.TRACK_RELAY, dtc.RESET, dtc.STOP)


class DtcPort:
    def __init__(self, site: Site, lines: SpareLines) -> None:
        self._site = site
        self._control = site.control
        self._bridge = site.bridge
        self._lines = lines
        self._serial = lines.set_pc_baud(dtc.BAUD)
        self._parser = dtc.Parser()
        self._state = DtcState(site)
        self._settings = DtcSettings(site)
        self._bytes = bytearray(_BATCH)
        self._short = bytearray(dtc.FRAMING)
        self._long = bytearray(dtc.FRAMING + 3)
        self._is_open = False
        self._obeyed = _NONE  # the last datagram, if it acted
        self._obeyed_at = 0
        self._number = NO_POSITION
        self._told = _NONE  # the data of the last event
        self._looked_at = 0
        self._is_bridge_new = False
        self._unheard_at = 0
        self._is_button_armed = False  # it has been seen up
        self._button_up_at = 0

    def poll(self, now: int) -> int:
        """Returns when to come back: for the bytes that may be left, or for the next look."""
        waiting = self._serial.any()
        if waiting:
            self._read(min(waiting, _BATCH), now)
        if not 0 <= ticks_diff(now, self._looked_at) < _LOOK_MS:
            self._look(now)
        return _BATCH_MS if waiting else _LOOK_MS - ticks_diff(now, self._looked_at)

    def close(self) -> bool:
        self._shut()
        self._control.is_locked = False
        self._control.flags.release_relay()
        self._lines.set_pc_baud(pc_commands.BAUD)
        return True

    def _read(self, count: int, now: int) -> None:
        for index in range(self._serial.readinto(self._bytes, count) or 0):
            self._hear(self._bytes[index], now)

    def _look(self, now: int) -> None:
        self._looked_at = now
        if not self._bridge.is_version_known:
            self._is_bridge_new = True
            self._unheard_at = now
        elif self._is_bridge_new:
            self._is_bridge_new = ticks_diff(now, self._unheard_at) < _FIRST_WORDS_MS
        if self._is_open:
            self._report(now)
        elif self._bridge.flags & F_TURNING:
            self._control.flags.release_relay()  # not sooner: a locomotive may be half on the bridge
        if self._obeyed != _NONE and ticks_diff(now, self._obeyed_at) > _REPEAT_MS:
            self._obeyed = _NONE
        self._watch_button(now)

    def _hear(self, byte: int, now: int) -> None:
        parser = self._parser
        outcome = parser.feed(byte)
        if outcome == dtc.PENDING:
            return
        if outcome != dtc.COMPLETE:
            self._site.counters.add(SERIAL_STRAY if outcome == dtc.STRAY else SERIAL_CUT_OFF)
        elif dtc.DATA_COUNTS.get(parser.command) != parser.count:
            self._site.counters.add(SERIAL_UNKNOWN)
        else:
            self._serve(parser.command, parser.data, now)

    def _serve(self, command: int, data: int, now: int) -> None:
        datagram = data << 7 | command
        is_repeat = datagram == self._obeyed
        if not (self._is_open or command == dtc.OPEN or is_repeat):
            self._site.counters.add(REFUSED)
            return
        self._control.note_command()
        if self._is_open:
            self._report(now)  # the command must meet the state as it is now
        if not (is_repeat or self._obey(command, data)):
            self._site.counters.add(REFUSED)
            datagram = _NONE
        self._obeyed = datagram
        if not is_repeat:  # or a PC that keeps trying would never be obeyed again
            self._obeyed_at = now
        if command != dtc.STATUS:
            self._send(self._short, command, 0)
        elif self._is_bridge_known():  # or else the PC asks again
            self._send(self._long, command, dtc.packed(self._state.status, self._number))
        if command in _WITH_EVENT:
            self._told = _NONE
            self._report(now)

    def _obey(self, command: int, data: int) -> bool:
        first = dtc.byte_of(data, 0)
        if command == dtc.OPEN:
            if not self._is_open:
                self._is_open = True
                self._state.begin()
        elif command == dtc.CLOSE:
            self._shut()
        elif command == dtc.POLARITY:
            if first > 1:
                return False
            self._control.flags.take_relay(first == 1)
        elif command == dtc.MOVE:
            return self._move(first, dtc.byte_of(data, 1))
        elif command == dtc.TRACK_RELAY:
            return self._switch_relay(first, dtc.byte_of(data, 1))
        elif command == dtc.RESET or (command == dtc.STOP and first == dtc.STOP_RESET):
            return self._state.reset()
        elif command == dtc.STOP:
            self._state.stop(first != dtc.STOP_AT_NEXT)  # a stop of an unknown kind is still one
        elif command != dtc.STATUS:
            return self._settings.take(command, data)
        return True

    def _move(self, direction: int, number: int) -> bool:
        position = self._settings.position_of(number)
        if position == NO_POSITION:
            self._site.counters.add(BAD_POSITIONS)
            return False
        if direction != dtc.TURNING_RIGHT and direction != dtc.TURNING_LEFT:
            return False
        return self._state.move(position, LEFT if direction == dtc.TURNING_LEFT else RIGHT)

    def _switch_relay(self, is_on: int, relay: int) -> bool:
        if is_on > 1 or relay > dtc.RELAY_COUNT:
            return False
        if is_on:
            return self._state.set_relay(relay)
        is_another = relay != NO_RELAY and relay != self._site.track_relay
        return is_another or self._state.set_relay(NO_RELAY)

    def _shut(self) -> None:
        if self._is_open:
            self._is_open = False
            self._state.end()
            self._settings.drop()

    def _report(self, now: int) -> None:
        state = self._state
        if state.look(now):
            self._send(self._short, dtc.STOP_EVENT, 0)
            self._told = _NONE
        if self._settings.needs_following:
            self._settings.follow()
        bridge = self._bridge
        is_guess = bridge.errors & F_ERR_RESET and bridge.flags & (F_CAN_HOME | F_TURN_ACTIVE)
        self._tell_change(NO_POSITION if is_guess else bridge.position)

    def _tell_change(self, position: int) -> None:
        is_turning = dtc.TURNING_RIGHT <= self._state.status <= dtc.TURNING_LEFT
        number = self._settings.number_of(position)
        if number != NO_POSITION or not is_turning:
            self._number = number
        event = dtc.packed(self._state.status, self._number, self._site.track_relay)
        if event == self._told or not self._is_bridge_known():
            return
        if is_turning and position == self._control.target and self._is_only_position_new(event):
            return  # the target is told only with the arrival
        self._told = event if self._send(self._long, dtc.EVENT, event) else _NONE

    def _is_only_position_new(self, event: int) -> bool:
        return self._told != _NONE and not (event ^ self._told) & ~dtc.packed(0, 0x7F)

    def _is_bridge_known(self) -> bool:
        """Not while the pit has yet to learn whether a resting bridge is aligned."""
        bridge = self._bridge
        if self._state.status == dtc.STOPPED:
            has_spoken = bridge.is_report_whole() and not self._is_bridge_new
            return self._control.is_locked or has_spoken or not bridge.position_count
        return bridge.position != NO_POSITION

    def _send(self, datagram: bytearray, command: int, data: int) -> bool:
        dtc.encode(datagram, command, data)
        return self._serial.write(datagram) == len(datagram)

    def _watch_button(self, now: int) -> None:
        """The way back to the DSD2010's protocol that needs no PC."""
        button = self._site.learn_button
        if not (button and button.is_down):
            self._is_button_armed = True
            self._button_up_at = now
        elif self._is_button_armed and ticks_diff(now, self._button_up_at) >= _LEAVE_MS:
            self._is_button_armed = False
            self._site.store.write(DTC, UNUSED)
            self._site.store.write(LEARN, UNUSED)  # which the press has switched on
