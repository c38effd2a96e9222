"""The pit holds throttle 3 of the virtual controller. Frames and SFR_STATE are spelt out, not encoded."""

import itertools
import random

import pytest

from dsd2010.tools.neighbours.sfr.messages import State, frame
from dsd2010.tools.neighbours.sfr.virtual_controller import VirtualController
from host_tests.support.pit import GO, NO_ACTIVE, STOP

SFR, SFR_BAUD, SFR_LIMIT, SFR_STATE = 0xBD, 0xBE, 0xBF, 0xF4
ASK = bytes.fromhex("03 03") + bytes(17) + bytes.fromhex("00")
HOLD = bytes.fromhex("02 03 01 00 00 00 01 00") + bytes(11) + bytes.fromhex("01")
GIVE_200 = bytes.fromhex("02 03 01 00 00 00 01 C8") + bytes(11) + bytes.fromhex("C9")


class Yard:
    """Fails as soon as the motor runs under a locomotive that moves or could."""

    def __init__(self, table):
        self.table = table
        self.controller = VirtualController()
        self.controller.join(table)
        self.throttle = self.controller.throttles[3]
        self.throttle.limit = 200
        self.throttle.acceleration_s = 0
        self.throttle.braking_s = 1
        self.commands = []
        self.alter = lambda _command, reply: reply
        self.is_guarded = True
        answer = self.controller.answer
        self.controller.answer = lambda command: self._answer(command, answer)
        table.devices.append(self._guard)
        self.set_cells({SFR: 3})
        table.run_until(lambda: self.commands, 1)
        table.run(0.1)

    def _answer(self, command, answer):
        self.commands.append((self.controller.now_ms, command))
        return self.alter(command, answer(command))

    def _guard(self):
        if self.is_guarded and self.table.turntable.duty:
            assert (self.throttle.actual, self.throttle.limit) == (0, 0)

    def set_cells(self, cells):
        self.table.write_pit(cells)
        self.table.run(0.5)

    def state(self):
        return self.table.read_pit([SFR_STATE])[0]

    def drives(self):
        return [command for _, command in self.commands if command[0] == 2]

    def run_locomotive(self, speed=150):
        self.throttle.target = speed
        self.table.run_until(lambda: self.throttle.actual == speed, 0.2)

    def start(self, target=2):
        self.table.send(f"C4 {target:02X} 00", GO, wait=0)

    def turning(self, target=2):
        self.start(target)
        self.table.run_until(lambda: self.table.turntable.duty, 5)

    def arrives(self, position=2, limit=200):
        self.table.run_until(lambda: self.throttle.limit == limit and not self.table.status.is_active, 30)
        self.table.run(0.8)
        return (self.table.turntable.position, self.throttle.target, self.state() & 0x0F) == (position, 0, 0)

    def is_refused(self):
        self.start()
        return self.table.stays_idle(3) and self.table.status.errors_01 & NO_ACTIVE

    def strand(self):
        """An emergency stop between two tracks."""
        self.turning(3)
        self.table.run_until(lambda: self.table.turntable.angle > 3, 5)
        self.table.emergency_stop.is_closed = True
        self.table.run(0.2)
        self.table.emergency_stop.is_closed = False
        self.table.run(1.5)


@pytest.fixture
def yard(fast):
    return Yard(fast)


def test_the_bridge_turns_once_the_locomotive_stands_and_the_limit_comes_back(table):
    yard = Yard(table)
    yard.run_locomotive()
    yard.turning()
    assert (yard.state(), yard.controller.throttles[2].limit) == (0x02, 255)
    assert yard.arrives()
    assert yard.drives() == [HOLD, GIVE_200]
    assert {command for _, command in yard.commands} == {ASK, HOLD, GIVE_200}
    assert min(later[0] - earlier[0] for earlier, later in itertools.pairwise(yard.commands)) >= 25


def test_the_line_is_silent_while_cell_sfr_is_off_and_while_the_throttle_is_free(yard):
    yard.table.run(3)
    assert (len(yard.commands), yard.state()) == (1, 0x00)
    yard.set_cells({SFR: 0})
    yard.is_guarded = False
    yard.turning()
    assert (len(yard.commands), yard.state()) == (1, 0xFF)


def test_sfr_baud_sets_the_rate(yard):
    for value, baud in ((0, 9600), (1, 19200), (2, 38400), (0, 9600), (255, 38400)):
        yard.set_cells({SFR_BAUD: value})
        assert (yard.table.sfr.baud, yard.state()) == (baud, 0x00)


def test_a_knob_turned_while_it_is_held_starts_nothing_afterwards(yard):
    yard.turning()
    while yard.table.status.is_active:
        yard.throttle.target = 99
        yard.table.run(0.05)
    assert yard.arrives()
    assert yard.throttle.actual == 0


def test_a_limit_raised_during_the_move_is_taken_again_with_a_dead_stop(yard):
    yard.turning()
    yard.is_guarded = False
    yard.throttle.braking_s = 90
    yard.throttle.limit = yard.throttle.target = 120
    yard.table.run(0.35)
    assert (yard.throttle.limit, yard.throttle.actual) == (0, 0)
    assert yard.arrives(limit=120)


def test_a_limit_of_zero_that_the_user_set_stays(yard):
    yard.throttle.limit = 0
    yard.turning()
    assert yard.arrives(limit=0)
    assert yard.drives() == []


def test_the_longest_braking_time_is_waited_for(yard):
    yard.throttle.braking_s = 240
    yard.run_locomotive(8)
    yard.start()
    assert yard.table.stays_idle(7)
    assert yard.state() == 0x01
    assert yard.arrives()


def test_a_locomotive_that_does_not_slow_down_keeps_the_bridge(yard):
    yard.alter = lambda command, reply: frame(reply[:6] + b"\x32" + reply[7:18]) if command == ASK else reply
    assert yard.is_refused()
    yard.table.run(0.5)
    assert (yard.state(), yard.throttle.limit) == (0x60, 200)


@pytest.mark.parametrize(
    ("state", "shown"), [(State.ABSENT, 0x30), (State.COUPLED, 0x40), (State.SELECTING, 0x50)]
)
def test_a_throttle_that_takes_no_orders_keeps_the_bridge(yard, state, shown):
    yard.throttle.state, yard.throttle.leader = state, 1
    assert yard.is_refused()
    assert (yard.state(), yard.drives()) == (shown, [])


def test_a_passing_state_is_waited_out(yard):
    yard.controller.answer(frame(bytes.fromhex("01 03 00 07 00")))
    yard.table.run(0.1)
    yard.turning()
    assert yard.arrives(limit=255)


def test_a_coupled_throttle_that_drives_off_ends_the_move_at_the_next_track(yard):
    yard.turning(20)
    yard.is_guarded = False
    yard.throttle.state, yard.throttle.leader = State.COUPLED, 1
    yard.controller.throttles[1].target = 100
    yard.table.finish_move()
    assert yard.table.turntable.position <= 3
    assert yard.state() & 0xF0 == 0x40


@pytest.mark.parametrize(
    ("alter", "shown"),
    [
        (lambda reply: b"", 0x10),
        (lambda reply: reply[:19], 0x10),
        (lambda reply: frame(b"\0\0"), 0x20),
        (lambda reply: reply[:6] + b"\0\0" + reply[8:], 0x20),
        (lambda reply: frame(b"\x03\x04\x01"), 0x20),
    ],
    ids=["silence", "cut off", "error", "check byte", "other throttle"],
)
def test_without_a_good_reply_the_bridge_stays_put_and_says_why(yard, alter, shown):
    yard.alter = lambda _, reply: alter(reply)
    assert yard.is_refused()
    assert yard.state() == shown
    yard.alter = lambda _, reply: reply
    assert yard.table.stays_idle(1)
    yard.turning()
    assert yard.arrives()
    assert yard.state() == 0x00


def test_a_stray_byte_each_way_and_lost_replies_to_orders_only_delay(yard):
    yard.table.sfr.tell(0x55)
    yard.table.sfr.send(b"\x55")
    yard.alter = lambda command, reply: b"" if command[0] == 2 else reply
    yard.turning()
    yard.table.run_until(lambda: yard.throttle.limit, 20)
    yard.table.run(0.5)
    assert yard.arrives()


def test_silence_during_the_move_lets_it_end_and_the_limit_follows_later(yard):
    yard.turning()
    yard.controller.is_in_menu = True
    yard.table.finish_move()
    yard.table.run(3)
    assert (yard.table.turntable.position, yard.state(), yard.throttle.limit) == (2, 0x14, 0)
    yard.controller.is_in_menu = False
    assert yard.arrives()


def test_a_stop_while_waiting_gives_the_limit_back_and_a_second_target_is_refused(yard):
    yard.throttle.braking_s = 5
    yard.run_locomotive()
    yard.start()
    yard.table.run(0.5)
    yard.table.send(STOP)
    assert yard.arrives(position=1)
    yard.start()
    yard.start(5)
    yard.table.run_until(lambda: yard.table.status.is_active, 5)
    assert yard.arrives()


@pytest.mark.parametrize("delay_s", [0, 0.27, 0.32, 0.4, 0.55])
def test_a_move_that_follows_at_once_neither_slips_through_nor_loses_the_limit(yard, delay_s):
    yard.turning()
    yard.table.run_until(lambda: not yard.table.status.is_active, 20)
    yard.table.run(delay_s)
    yard.turning(3)
    assert yard.arrives(3)


def test_between_tracks_the_limit_is_kept_until_a_move_ends_at_one(yard):
    yard.strand()
    assert (yard.state(), yard.throttle.limit) == (0x03, 0)
    yard.turning()
    assert yard.arrives()


def test_direct_drive_waits_too_and_leaves_the_limit_at_zero(yard):
    yard.run_locomotive()
    yard.table.send("A0 50 81")
    yard.table.run_until(lambda: yard.table.turntable.duty, 5)
    yard.table.send(STOP, wait=2)
    assert (yard.state(), yard.throttle.limit) == (0x03, 0)


def test_a_limit_that_the_user_raises_between_tracks_is_theirs(yard):
    yard.strand()
    yard.throttle.limit = 50
    yard.table.run(1.5)
    assert (yard.state(), yard.throttle.limit) == (0x00, 50)


def test_sfr_limit_outlasts_a_restart_in_mid_move(yard):
    yard.turning(20)
    yard.table.restart_pit()
    yard.throttle.target = 99
    yard.table.run_until(lambda: yard.throttle.limit, 20)
    assert yard.arrives(yard.table.status.position)
    assert yard.table.read_pit([SFR_LIMIT]) == [200]


def test_after_a_restart_at_rest_the_limit_waits_for_the_next_move(yard):
    yard.strand()
    yard.table.restart_pit()
    yard.table.run(2)
    assert (yard.state(), yard.throttle.limit) == (0x03, 0)
    yard.turning()
    assert yard.arrives()


def test_a_move_with_the_usual_limit_writes_no_flash(yard):
    yard.turning()
    assert yard.arrives()
    flash = [yard.table.files.read(f"grube.{parity}") for parity in (0, 1)]
    yard.turning(3)
    assert yard.arrives(3)
    assert [yard.table.files.read(f"grube.{parity}") for parity in (0, 1)] == flash


def test_switching_off_gives_the_limit_back_wherever_the_bridge_stands(yard):
    yard.strand()
    yard.set_cells({SFR: 0})
    yard.table.run(1)
    assert (yard.state(), yard.throttle.limit) == (0xFF, 200)


def test_switching_off_does_not_wait_for_ever_for_a_silent_controller(yard):
    yard.strand()
    yard.controller.is_in_menu = True
    yard.set_cells({SFR: 0})
    yard.table.run(5.5)
    assert yard.state() == 0xFF
    yard.turning()
    assert yard.throttle.limit == 0


def test_in_any_order_of_events_the_motor_runs_only_under_a_held_locomotive(yard):
    chance = random.Random(1)
    table = yard.table
    yard.alter = lambda _, reply: chance.choice([reply] * 12 + [b"", reply[1:], b"\0" + reply])
    events = [
        *[lambda: yard.start(table.status.position % 48 + 1)] * 3,
        lambda: table.send(STOP, wait=0),
        lambda: table.send("A0 50 81", wait=0),
        lambda: setattr(yard.throttle, "target", chance.randrange(256)),
        lambda: table.stall(table.pit),
        table.restart_pit,
    ]
    for _ in range(60):
        chance.choice(events)()
        table.run(chance.choice((0.01, 0.1, 0.3, 1, 2)))
    yard.alter = lambda _, reply: reply
    table.send(STOP, wait=10)
    target = table.status.position % 48 + 1
    yard.turning(target)
    assert yard.arrives(target)


def test_the_key_of_the_track_at_which_the_bridge_stands_leaves_the_throttle_alone(table):
    yard = Yard(table)
    yard.run_locomotive()
    table.press(229, False, wait=1)
    assert (yard.drives(), yard.throttle.actual) == ([], 150)
