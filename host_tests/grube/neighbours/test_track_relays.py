"""The modules are spelt out here from the OM32's text, so that these tests rest on no decoder of ours."""

import pytest

from host_tests.support.pit import GO, quick_table

RELAYS, RELAY_MODULE, SIGNAL_MODULE, BY_TRACK = 0xB9, 0xBA, 0xBB, 0xBC
AKT = (0x10, 0x11, 0x12, 0x13, 0x02, 0x03)
SIGNALS = 4 * 32
DIRECT_DRIVE, END_DIRECT_DRIVE = "A0 50 81", "A0 50 80"


class Modules:
    """`high` holds the outputs that are on, numbered through all modules."""

    def __init__(self, table):
        self._table = table
        self._bytes = bytearray()
        self.messages = []
        self.high = set()
        self.history = []  # (µs, relays)
        self.is_deaf = False
        table.om32.listeners.append(self._hear)

    def relays(self):
        return sorted(output + 1 for output in self.high if output < 64)

    def lamps(self, colour):
        lit = (output - SIGNALS for output in self.high if output >= SIGNALS)
        return sorted(lamp // 2 + 1 for lamp in lit if lamp % 2 == ("red", "green").index(colour))

    def _hear(self, byte):
        self._bytes.append(byte)
        if len(self._bytes) < 5:
            return
        address, command, output, pattern, _ = message = bytes(self._bytes)
        self._bytes.clear()
        self.messages.append(message)
        assert (address & 0x83, command, sum(message) % 128) == (0x03, 0x8E, 0)
        if self.is_deaf:
            return
        for bit in range(4):
            change = self.high.add if pattern >> bit & 1 else self.high.discard
            change((address >> 2 & 15) * 32 + (output & 0x7F) + bit)
        if not self.history or self.history[-1][1] != self.relays():
            self.history.append((self._table.now_us, self.relays()))


def depot(cells=None, position=1, **options):
    table = quick_table(position, **options)
    modules = Modules(table)
    table.write_pit({RELAYS: 2, SIGNAL_MODULE: 4} | (cells or {}))
    table.run(1.1)
    return table, modules


def move(table, target):
    table.send(f"C4 {target:02X} 00", GO, wait=0)
    table.finish_move()


def in_use(*positions):
    bits = sum(1 << position - 1 for position in positions)
    return dict(zip(AKT, bits.to_bytes(6, "little"), strict=True))


def site_of(table):
    return table.pit._neighbours._site


def test_nothing_is_sent_while_the_setting_is_off():
    table = quick_table()
    modules = Modules(table)
    table.run(1)
    assert modules.messages == []


def test_the_track_at_the_bridge_has_power_and_green_and_all_others_red():
    table, modules = depot(position=35)
    assert modules.relays() == modules.lamps("green") == [35]
    assert modules.lamps("red") == [track for track in range(1, 49) if track != 35]
    assert site_of(table).track_relay == 35


def test_every_message_is_followed_by_its_retransmission():
    _, modules = depot()
    assert len(modules.messages) > 72
    for first, second in zip(modules.messages[::2], modules.messages[1::2], strict=True):
        assert (first[0] & 0x40, second[0], second[1:4]) == (0, first[0] | 0x40, first[1:4])


@pytest.mark.parametrize("is_fast", [True, False])
def test_all_is_off_and_red_from_before_the_bridge_is_active_until_it_is_done(is_fast):
    table, modules = depot(is_fast=is_fast)
    table.send("C4 02 00", GO, wait=0)
    table.run_until(lambda: table.bridge.sequence.state, 2)
    assert table.now_us - modules.history[-1][0] >= 60_000
    while table.bridge.sequence.state:
        assert modules.relays() == modules.lamps("green") == []
        table.run(0.01)
    table.run(0.4)
    assert modules.relays() == modules.lamps("green") == [2]


@pytest.mark.parametrize("is_fast", [True, False])
def test_a_move_to_where_the_bridge_stands_leaves_the_track_with_power(is_fast):
    table, modules = depot(is_fast=is_fast)
    changes = len(modules.history)
    table.send("C4 01 00", GO, wait=1)
    table.press(229, False, wait=1)
    assert (modules.relays(), len(modules.history)) == ([1], changes)


def test_a_push_by_hand_takes_power_and_green():
    table, modules = depot()
    table.turntable.angle += 0.4
    table.run(1.1)
    assert (modules.relays(), modules.lamps("green")) == ([], [])


def test_after_an_emergency_stop_nothing_is_on_until_a_move_ends_well_even_across_a_restart():
    table, modules = depot()
    table.start_long_move()
    table.emergency_stop.is_closed = True
    table.run_until(lambda: not table.status.is_active, 3)
    table.run(0.03)
    table.emergency_stop.is_closed = False
    table.restart_pit()
    table.restart_bridge()
    table.run(1.5)
    assert [relays for _, relays in modules.history] == [[], [1], []]
    assert modules.lamps("green") == []
    move(table, 2)
    assert modules.relays() == [2]
    table.run(0.3)
    table.restart_pit()
    modules.high.clear()
    table.run(1.2)
    assert modules.relays() == [2]


@pytest.mark.parametrize("pit_dies", [False, True])
def test_nothing_is_on_after_direct_drive(pit_dies):
    table, modules = depot()
    table.send(DIRECT_DRIVE, wait=0)
    table.run_until(lambda: table.turntable.angle > 1, 3)
    assert modules.relays() == []
    if pit_dies:
        table.stall(table.pit, 3)
        table.restart_pit()
    table.send(END_DIRECT_DRIVE, wait=2)
    assert not table.status.is_active
    assert modules.relays() == modules.lamps("green") == []


def test_nothing_is_on_after_a_fault():
    table, modules = depot()
    table.start_long_move()
    table.turntable.is_jammed = True
    table.run_until(lambda: not table.status.is_active, 30)
    table.run(1)
    assert modules.relays() == modules.lamps("green") == []


def test_nothing_is_on_while_the_position_is_unknown_nor_once_it_is_only_set():
    table, modules = depot()
    table.start_long_move()
    table.restart_bridge()
    table.restart_pit()
    table.run(1.5)
    table.write_bridge({0x00: 0})
    table.run(1)
    assert [relays for _, relays in modules.history] == [[], [1], []]


def test_power_goes_while_the_bridge_is_silent_and_comes_back_with_it():
    table, modules = depot()
    table.is_wire_cut = True
    table.run(2.2)
    assert modules.relays() == modules.lamps("green") == []
    table.is_wire_cut = False
    table.run(1.3)
    assert modules.relays() == modules.lamps("green") == [1]


def test_a_write_to_the_bridge_leaves_the_power_on_and_a_count_that_makes_no_sense_takes_it():
    table, modules = depot(in_use(25), is_fast=False)
    table.write_bridge(dict.fromkeys(range(0x80, 0x84), 1))
    assert [relays for _, relays in modules.history] == [[], [25]]
    table.write_pit({0x30: 0})
    table.dip_switches[0].is_closed = True
    table.run(1)
    assert modules.relays() == []


def test_a_restarted_pit_clears_every_relay_before_it_sets_one():
    table, modules = depot()
    modules.high |= {6, 40}
    modules.history.clear()
    table.restart_pit()
    table.run(1.2)
    assert [relays for _, relays in modules.history[-2:]] == [[], [1]]


def test_modules_that_restart_or_miss_messages_come_right_again():
    table, modules = depot()
    right = set(modules.high)
    modules.high = {17}
    table.run(5)
    assert modules.high == right


def test_with_dtc_the_relay_is_the_one_asked_for_and_goes_on_well_after_the_last_went_off():
    table, modules = depot({RELAYS: 1})
    assert (modules.relays(), modules.lamps("green")) == ([], [1])
    for relay in (2, 3, 48, 49):
        site_of(table).track_relay = relay
        table.run(0.2)
    times, states = zip(*modules.history, strict=True)
    assert states == ([], [2], [], [3], [], [48], [])
    assert times[3] - times[2] >= 60_000


def test_an_off_that_is_lost_twice_is_made_good_before_the_next_relay_goes_on():
    table, modules = depot({RELAYS: 1})
    site_of(table).track_relay = 2
    table.run_until(modules.relays, 1)
    modules.is_deaf = True
    site_of(table).track_relay = 30
    table.run(0.025)
    modules.is_deaf = False
    table.run(0.2)
    assert [relays for _, relays in modules.history] == [[], [2], [], [30]]


@pytest.mark.parametrize(
    ("cells", "position", "relays"),
    [
        (in_use(3, 27), 27, [27]),
        (in_use(3), 27, [3]),
        (in_use(4), 27, []),
        (in_use(1, 8, 9, 27, 28) | {BY_TRACK: 1}, 27, [4]),
        ({RELAY_MODULE: 1}, 2, [34]),
    ],
)
def test_the_relay_is_that_of_the_position_or_else_of_the_other_end(cells, position, relays):
    _, modules = depot(cells, position)
    assert modules.relays() == relays


@pytest.mark.parametrize(("relay_module", "signal_module"), [(0, 0), (1, 0), (15, 14), (3, 200)])
def test_no_signal_is_ever_sent_to_a_relay_module(relay_module, signal_module):
    _, modules = depot({RELAY_MODULE: relay_module, SIGNAL_MODULE: signal_module})
    assert [output % 32 for output in modules.high if output // 32 == relay_module] == [0]


def test_switching_the_setting_off_leaves_all_off_and_red_and_the_bridge_free():
    table, modules = depot()
    table.write_pit({RELAYS: 0})
    table.run(0.6)
    assert (modules.relays(), len(modules.lamps("red"))) == ([], 48)
    modules.messages.clear()
    table.send("C4 02 00", GO, wait=0)
    assert table.started_for() == 2
    assert modules.messages == []
