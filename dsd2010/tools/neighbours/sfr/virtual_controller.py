"""A Multibus controller with 16 throttles, in virtual time. docs/sfr.md lists what the text leaves open."""

from collections.abc import Callable
from dataclasses import replace

from dsd2010.core import sfr
from dsd2010.tools.neighbours.sfr.messages import (
    RAMP_SECONDS,
    THROTTLES,
    Command,
    ControllerStatus,
    Drive,
    Error,
    Fault,
    Function,
    State,
    Summary,
    ThrottleStatus,
    clamp,
    frame,
)
from dsd2010.tools.neighbours.sfr.tables import TABLES, TRACKS, VEHICLES, Entry, Table
from dsd2010.tools.neighbours.sfr.virtual_throttle import CYCLE_MS, FULL_SPEED, VirtualThrottle
from dsd2010.tools.sim.rig import Rig

_SLICE_MS = 5
_GROUP = 5  # slices: four throttles, then RS232
_EXECUTION_TIME = 20  # x 50 µs
_SCALE_14_V = 1
_THROTTLE_VERSION = (74, 1)  # the first that the text covers, minor first
_CONTROLLER_VERSION = (61, 1)
_NUMBERED = range(1, 256)


class _NotAllowedError(Exception):
    pass


class ControllerPort:
    """An RS232 port. From a whole command until its reply it takes no bytes."""

    def __init__(self, clock_ms: Callable[[], int], send: Callable[[bytes], None]) -> None:
        self._clock_ms = clock_ms
        self._send = send
        self._received = bytearray()
        self._heard_at = 0

    def hear(self, byte: int) -> None:
        if len(self._received) < sfr.FRAME_SIZE:
            if self._clock_ms() - self._heard_at > sfr.RESYNC_MS:
                self._received.clear()
            self._heard_at = self._clock_ms()
            self._received.append(byte)

    def serve(self, answer: Callable[[bytes], bytes]) -> None:
        if len(self._received) == sfr.FRAME_SIZE:
            reply = answer(bytes(self._received))
            self._received.clear()
            if reply:
                self._send(reply)


class VirtualController:
    """A real one has one port. This has any number, so that a PC can watch while the pit holds."""

    def __init__(self) -> None:
        self.now_ms = 0
        self.throttles = {address: VirtualThrottle(address) for address in THROTTLES}
        self.entries = {table: {number: table.fresh() for number in table.numbers} for table in TABLES}
        self.is_stop_commanded = False
        self.is_stop_input_closed = False
        self.shows_rs232_panel = True  # any other costs one of the four slices
        self.is_in_menu = False  # then it serves no command
        self._ports: list[ControllerPort] = []

    @property
    def is_stopped(self) -> bool:
        return self.is_stop_commanded or self.is_stop_input_closed

    def add_port(self, send: Callable[[bytes], None]) -> ControllerPort:
        self._ports.append(ControllerPort(lambda: self.now_ms, send))
        return self._ports[-1]

    def join(self, rig: Rig) -> None:
        """Run in the rig's time, on the pit's line."""
        rig.sfr.listeners.append(self.add_port(rig.sfr.send).hear)
        rig.devices.append(self.run_millisecond)

    def run_millisecond(self) -> None:
        self.now_ms += 1
        if self.now_ms % _SLICE_MS:
            return
        group, place = divmod(self.now_ms % CYCLE_MS // _SLICE_MS, _GROUP)
        if place < _GROUP - 1:
            self._serve_throttle(self.throttles[group * (_GROUP - 1) + place + 1])
        elif group or self.shows_rs232_panel:
            for port in self._ports:
                port.serve(self.answer)

    def answer(self, command: bytes) -> bytes:
        if self.is_in_menu:
            return b""
        try:
            if sfr.is_sound(command):
                return frame(command[:1] + self._execute(command[0], command[1:]), _EXECUTION_TIME)
            error = Error.CHECKSUM
        except _NotAllowedError:
            error = Error.NOT_ALLOWED
        return frame(bytes((Command.ERROR, error)), _EXECUTION_TIME)

    def status_of(self, address: int) -> ThrottleStatus:
        throttle = self.throttles[address]
        if throttle.state == State.ABSENT:
            return ThrottleStatus.decode(bytes((address,)) + bytes(16))
        return ThrottleStatus(
            address,
            throttle.state,
            Fault.CONTROLLER_STOP if self.is_stopped else throttle.fault,
            throttle.direction,
            throttle.target,
            throttle.actual,
            throttle.limit,
            throttle.max_decivolts,
            throttle.acceleration_s,
            throttle.braking_s,
            throttle.vehicle,
            throttle.track,
            throttle.leader,
            0x80 if self._is_followed(address) else 0,
            _SCALE_14_V,
            *_THROTTLE_VERSION,
        )

    def _serve_throttle(self, throttle: VirtualThrottle) -> None:
        if throttle.state == State.COUPLED:
            leader = self.throttles[throttle.leader]
            throttle.follow(leader)
            if throttle.vehicle != leader.vehicle:
                self._load(throttle, leader.vehicle)
        throttle.run_cycle(self.is_stopped)

    def _execute(self, command: int, data: bytes) -> bytes:
        match command:
            case Command.CONTROL:
                return self._control(clamp(data[0], THROTTLES), data[1], data[2], min(data[3], 1), data[4])
            case Command.DRIVE:
                return self._drive(clamp(data[0], THROTTLES), Drive.decode(data[1:]))
            case Command.STATUS if data[0]:
                return self.status_of(clamp(data[0], THROTTLES)).encode()
            case Command.STATUS:
                return bytes((0, *(self._summary(address).encode() for address in THROTTLES)))
            case Command.STOP:
                if data[0]:
                    self.is_stop_commanded = bool(data[1])
                return bytes((min(data[0], 1), min(data[1], 1)))
            case Command.CONTROLLER_STATUS:
                return ControllerStatus(self.is_stopped, 16, _SCALE_14_V, *_CONTROLLER_VERSION).encode()
        for table in TABLES:
            if command in (table.read, table.write):
                return self._access(table, clamp(data[0], table.numbers), command == table.write, data[1:])
        raise _NotAllowedError

    def _access(self, table: Table, number: int, is_write: bool, data: bytes) -> bytes:
        if is_write:
            self.entries[table][number] = table.corrected(table.decode(data))
        return bytes((number,)) + table.encode(self.entries[table][number])

    def _drive(self, address: int, order: Drive) -> bytes:
        throttle = self.throttles[address]
        if throttle.state != State.DRIVING or throttle.is_changing_state:
            raise _NotAllowedError
        order = replace(
            order,
            direction=order.direction and 1,
            acceleration_s=order.acceleration_s and clamp(order.acceleration_s, RAMP_SECONDS),
            braking_s=order.braking_s and clamp(order.braking_s, RAMP_SECONDS),
        )
        throttle.drive(order)
        return bytes((address,)) + order.encode()

    def _control(self, address: int, function: int, value: int, direction: int, no_direction: int) -> bytes:
        throttle = self.throttles[address]
        if throttle.state == State.ABSENT:
            raise _NotAllowedError
        if function == Function.COUPLE:
            value = clamp(value, THROTTLES)
            if value == address or self.throttles[value].state == State.ABSENT:
                raise _NotAllowedError
            throttle.go_through(
                State.COUPLING,
                lambda: self._couple(throttle, value, direction, bool(no_direction)),
                State.COUPLED,
            )
            return bytes((address, function, value, direction, min(no_direction, 1)))
        if function == Function.UNCOUPLE and throttle.state == State.COUPLED:
            throttle.uncouple()
            return bytes((address, function, value, direction))
        value = clamp(value, _NUMBERED)
        if function == Function.SELECT:
            throttle.go_through(State.SELECTING, lambda: self._select(throttle, value, direction))
        elif function == Function.TAKE_OVER:
            throttle.go_through(State.TAKING_OVER, lambda: self._take_over(throttle, value, direction))
        elif function == Function.HAND_OVER:
            throttle.go_through(State.HANDING_OVER, lambda: self._hand_over(throttle, value, direction))
        else:
            raise _NotAllowedError
        return bytes((address, function, value, direction))

    def _select(self, throttle: VirtualThrottle, vehicle: int, direction: int) -> None:
        self._load(throttle, vehicle)
        throttle.halt()
        throttle.limit = FULL_SPEED
        throttle.direction = direction

    def _couple(self, throttle: VirtualThrottle, leader: int, direction: int, follows: bool) -> None:
        self._load(throttle, self.throttles[leader].vehicle)
        throttle.leader = leader
        throttle.direction = direction
        throttle.takes_leaders_direction = follows

    def _take_over(self, throttle: VirtualThrottle, track: int, direction: int) -> None:
        self._select(throttle, self.entries[TRACKS][track].values["vehicle"] or throttle.vehicle, direction)
        self._occupy(track, 0)
        throttle.track = track

    def _hand_over(self, throttle: VirtualThrottle, track: int, direction: int) -> None:
        self._load(throttle, throttle.vehicle)
        self._occupy(track, throttle.vehicle)
        share = self.entries[TRACKS][track].values["volts"] / throttle.max_decivolts
        throttle.limit = round(FULL_SPEED * min(share, 1))
        throttle.track = track
        throttle.direction = direction

    def _load(self, throttle: VirtualThrottle, vehicle: int) -> None:
        throttle.load(vehicle, self.entries[VEHICLES][vehicle])

    def _occupy(self, track: int, vehicle: int) -> None:
        entry = self.entries[TRACKS][track]
        self.entries[TRACKS][track] = Entry(entry.name, entry.values | {"vehicle": vehicle})

    def _summary(self, address: int) -> Summary:
        throttle = self.throttles[address]
        leader = throttle.leader if throttle.state == State.COUPLED else None
        return Summary(throttle.state, leader, self._is_followed(address))

    def _is_followed(self, address: int) -> bool:
        return any(each.state == State.COUPLED and each.leader == address for each in self.throttles.values())
