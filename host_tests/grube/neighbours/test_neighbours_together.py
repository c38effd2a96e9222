"""DTC, track relays and SFR interlock at once. Guards watch the layout itself in every millisecond."""

import random

import pytest

from dsd2010.core import bridge_cells, pit_cells, restarts
from dsd2010.tools.bench.quick import QUICK_CELLS, quick_turntable, settings_files
from dsd2010.tools.neighbours.sfr.messages import frame
from dsd2010.tools.neighbours.sfr.virtual_controller import VirtualController
from dsd2010.tools.sim.ports import MemoryFiles
from dsd2010.tools.sim.table import VirtualTable
from host_tests.grube.neighbours.test_track_relays import Modules
from host_tests.support.dtc import CLOSE, OPEN, RESET, STOP_EVENT, Pc, datagram, event

FAST_WIRE, DTC, RELAYS, SIGNAL_MODULE, SFR = 0xB6, 0xB8, 0xB9, 0xBB, 0xBD
ALL_ON = {DTC: 1, RELAYS: 2, SIGNAL_MODULE: 4, SFR: 3}
RIGHT, LEFT, STOPPED = 1, 2, 3
LIMIT = 200


class Depot:
    def __init__(self, pit=(), bridge=(), position=1, has_magnet=False):
        files = MemoryFiles()
        flash = settings_files(pit_cells.TABLE, ALL_ON | dict(pit))
        flash |= settings_files(bridge_cells.TABLE, QUICK_CELLS | {0x00: position - 1} | dict(bridge))
        files.contents.update({path.split("/")[1]: data for path, data in flash.items()})
        self.turntable = quick_turntable()
        self.turntable.angle = (position - 1) * 7.5
        self.turntable.has_magnet = has_magnet
        self.table = table = VirtualTable(self.turntable, files=files)
        self.run = table.run
        self.pc = Pc(table)
        self.modules = Modules(table)
        self.controller = VirtualController()
        self.controller.join(table)
        self.throttle = self.controller.throttles[3]
        self.throttle.limit, self.throttle.acceleration_s, self.throttle.braking_s = LIMIT, 0, 1
        self.is_interlocked = True
        table.devices.append(self._guard)
        table.run(0.9)
        self.pc.ask(OPEN, datagram(21, 45, 60, 1))

    def _guard(self):
        turntable = self.turntable
        if turntable.duty or abs(turntable.degrees_from_mark) > 0.5:
            assert self.served() == ([], [])
            assert not self.is_interlocked or (self.throttle.actual, self.throttle.limit) == (0, 0)
        elif self.table.now_us % 20_000 == 0:
            assert all(tracks in ([], [turntable.position]) for tracks in self.served())

    def served(self):
        return self.modules.relays(), self.modules.lamps("green")

    def move(self, target, direction=RIGHT):
        self.pc.tell(datagram(5, direction, target, 0))

    def usb(self, text):
        self.table.usb.received += bytes.fromhex(text)

    def set_cell(self, address, value):
        self.usb(f"E1 {address & 0x7F:02X} {value:02X}")

    def reach(self, stage):
        """Of a move to 3 that is asked for while the locomotive runs."""
        self.throttle.target = 100
        self.run(0.1)
        self.move(3)
        self.table.run_until(lambda: STAGES[stage](self), 10)

    def press_stop(self):
        self.table.emergency_stop.is_closed = True
        self.run(0.02)
        self.table.emergency_stop.is_closed = False

    def come_to_rest(self):
        self.run(0.5)
        self.table.run_until(lambda: not self.table.pit._control.may_be_moving(), 10)
        self.run(0.3)

    def serves(self, track):
        def is_ready():
            return self.served() == ([track], [track]) and self.throttle.limit == LIMIT

        self.table.run_until(is_ready, 15)
        return (self.turntable.position, self.throttle.target, self.throttle.actual) == (track, 0, 0)

    def recover(self):
        """What the user does after any mishap. Returns the track that the bridge is then sent to."""
        self.come_to_rest()
        if self.table.bridge._travel.position.is_lost:
            self.usb(f"80 00 {self.turntable.position - 1:02X}")
            self.run(0.3)
        target = (self.turntable.position + 1) % 48 + 1
        self.pc.ask(OPEN, RESET, wait=0.1)
        self.move(target)
        return target


STAGES = {
    "braking": lambda depot: depot.throttle.actual < 100 and not depot.throttle.limit,
    "starting": lambda depot: depot.table.bridge.sequence.state,
    "turning": lambda depot: depot.turntable.angle > 10,
    "arriving": lambda depot: depot.table.bridge.sequence.state > 11,
    "arrived": lambda depot: depot.table.bridge.sequence.is_done,
}
MISHAPS = {
    "button": Depot.press_stop,
    "stop at next": lambda depot: depot.pc.tell(datagram(8, 2)),
    "close": lambda depot: depot.pc.tell(CLOSE),
    "pit restarts": lambda depot: depot.table.restart_pit(),
    "bridge restarts": lambda depot: depot.table.restart_bridge(),
}


@pytest.mark.parametrize("pit", [{}, {FAST_WIRE: 0}], ids=["fast", "documented"])
def test_a_dtc_move_stops_the_locomotive_and_takes_power_and_green_along(pit):
    depot = Depot(pit)
    depot.reach("braking")
    assert depot.served() == ([], [])
    assert depot.serves(3)
    depot.run(0.5)
    assert [relays for _, relays in depot.modules.history] == [[], [1], [], [3]]
    under_way = ["193 005 000 068", event(RIGHT, 1, 1), event(RIGHT, 1), event(RIGHT, 2)]
    # The arrival and the relay may fall between the same two looks.
    assert depot.pc.take() in ([*under_way, event(0, 3), event(0, 3, 3)], [*under_way, event(0, 3, 3)])


@pytest.mark.parametrize("mishap", MISHAPS)
@pytest.mark.parametrize("stage", STAGES)
def test_no_mishap_at_any_stage_is_unsafe_or_leaves_a_hold(stage, mishap):
    depot = Depot()
    depot.reach(stage)
    MISHAPS[mishap](depot)
    assert depot.serves(depot.recover())


@pytest.mark.parametrize("cell", [DTC, RELAYS, SFR])
@pytest.mark.parametrize("stage", ["braking", "turning", "arrived"])
def test_one_that_is_switched_off_sees_the_move_out_and_the_others_go_on(stage, cell):
    depot = Depot()
    depot.reach(stage)
    depot.set_cell(cell, 0)
    depot.table.run_until(lambda: depot.throttle.limit == LIMIT, 10)
    depot.run(0.6)
    assert depot.served() == (([], []) if cell == RELAYS else ([3], [3]))
    depot.is_interlocked = cell != SFR
    depot.usb("C4 04 00 C1 40 40")
    depot.table.run_until(lambda: depot.table.bridge.sequence.is_done and depot.turntable.position == 4, 5)
    depot.run(0.7)
    assert (depot.served(), depot.throttle.limit) == (([], []) if cell == RELAYS else ([4], [4]), LIMIT)


def test_a_move_that_is_called_off_leaves_the_track_dead_until_the_reset():
    depot = Depot()
    depot.controller.is_in_menu = True
    depot.move(3)
    assert STOP_EVENT in depot.pc.until(event(STOPPED, 1))
    depot.run(0.3)
    assert depot.served() == ([], [])
    depot.pc.tell(RESET)
    assert depot.serves(1)


def test_a_restart_just_after_the_arrival_still_gives_the_limit_back():
    depot = Depot()
    depot.reach("arrived")
    depot.table.restart_pit()
    assert depot.serves(3)


@pytest.mark.parametrize("cell", [RELAYS, SFR])
def test_astray_is_in_flash_before_a_halted_bridge_has_come_to_rest(cell):
    depot = Depot({RELAYS: 0} if cell == SFR else {})
    depot.reach("turning")
    depot.press_stop()
    depot.run(0.02)
    assert depot.table.bridge.sequence.state
    depot.table.pit.poll = lambda _now: None
    depot.run(1)
    depot.table.restart_pit()
    depot.run(2.5)
    assert (depot.served(), depot.throttle.limit) == (([], []), 0)


def test_a_pit_whose_loop_failed_does_not_trust_the_bridge_that_it_halted(monkeypatch):
    depot = Depot()
    depot.reach("turning")
    depot.table.pit.poll = lambda _now: None
    depot.table.pit.halt_bridge()
    depot.run(1.5)
    pit = type(depot.table.pit)
    monkeypatch.setitem(pit.__init__.__kwdefaults__, "restart_cause", restarts.CRASHED)
    depot.table.restart_pit()
    depot.run(2.5)
    assert (depot.served(), depot.throttle.limit) == (([], []), 0)
    assert depot.serves(depot.recover())


def test_a_status_from_the_last_move_does_not_let_the_next_one_go():
    depot = Depot()
    depot.throttle.limit = 0
    depot.move(2)
    depot.table.run_until(lambda: depot.table.bridge.sequence.state > 11, 5)
    depot.controller.is_in_menu = True
    depot.table.run_until(lambda: depot.table.bridge.sequence.is_done, 5)
    depot.run(0.05)
    depot.table.sfr.send(frame(bytes.fromhex("03 03 01")))  # the late reply: at rest, and a limit of zero
    depot.run(1)
    depot.throttle.limit = depot.throttle.target = 100
    depot.move(3)
    depot.run(3)
    assert depot.turntable.position == 2
    assert STOP_EVENT in depot.pc.take()


@pytest.mark.parametrize("pit", [{}, {FAST_WIRE: 0}], ids=["fast", "documented"])
def test_a_lost_bridge_finds_its_magnet_on_a_dtc_move_and_has_no_position_until_then(pit):
    hall = bridge_cells.TABLE.defaults[bridge_cells.PB1] | bridge_cells.USE_HALL
    depot = Depot(pit, {bridge_cells.PB1: hall}, position=48, has_magnet=True)
    depot.move(2)
    assert depot.serves(2)
    depot.move(9)
    depot.table.run_until(lambda: depot.turntable.angle % 360 > 18, 10)
    depot.table.restart_bridge()
    depot.run(1.5)
    assert STOP_EVENT in depot.pc.take()
    assert depot.served() == ([], [])
    assert depot.pc.ask(RESET) == [RESET, event(STOPPED, 0)]
    depot.move(47, LEFT)
    assert depot.serves(47)
    events = [each for each in depot.pc.take()[1:] if each != event(0, 47)]  # the relay may come with it
    assert events == [event(LEFT, 0), event(LEFT, 1), event(LEFT, 48), event(0, 47, 47)]


@pytest.mark.parametrize("seed", range(2))
def test_any_order_of_events_is_safe_and_leaves_no_hold(seed):
    chance = random.Random(seed)
    depot = Depot({FAST_WIRE: 0} if seed % 2 else {})
    table = depot.table
    events = [
        *[lambda: depot.move(depot.turntable.position % 48 + 1)] * 4,
        *[lambda: depot.pc.tell(OPEN, RESET, datagram(21, 45, 60, 1))] * 3,
        *(lambda name=name: MISHAPS[name](depot) for name in MISHAPS if name != "bridge restarts"),
        lambda: depot.usb("A0 30 81"),
        lambda: depot.usb("C1 00 40"),
        lambda: setattr(depot.throttle, "target", chance.randrange(256)),
        lambda: setattr(depot.controller, "is_in_menu", chance.random() < 0.3),
        lambda: setattr(table, "is_wire_cut", chance.random() < 0.3),
        lambda: depot.set_cell(RELAYS, chance.choice((0, 2, 2))),
    ]
    for _ in range(60):
        chance.choice(events)()
        depot.run(chance.choice((0.005, 0.03, 0.1, 0.3, 1)))
    depot.controller.is_in_menu = table.is_wire_cut = False
    depot.usb("C1 00 40")
    depot.set_cell(RELAYS, 2)
    depot.run(2)
    assert depot.serves(depot.recover())
