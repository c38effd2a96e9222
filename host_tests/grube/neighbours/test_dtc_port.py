"""The pit as a DinaSys DTC, on the virtual turntable with quick gears."""

import pytest

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.tools.bench.quick import QUICK_CELLS, quick_turntable, settings_files
from dsd2010.tools.sim.ports import MemoryFiles
from dsd2010.tools.sim.table import VirtualTable
from host_tests.support import rail
from host_tests.support.decoding import counts
from host_tests.support.dtc import (
    CLOSE,
    DTC_CELL,
    EXAMPLE,
    OPEN,
    RESET,
    STATUS,
    STOP_EVENT,
    Pc,
    datagram,
    event,
)

RIGHT, LEFT, STOPPED = 1, 2, 3
MOVED, STOP_TAKEN = "193 005 000 068", "193 008 000 073"
STORED_FAST = 70
FAST_WIRE, RELAYS, SFR, LEARN = 0xB6, 0xB9, 0xBD, 0xB7


def connect(position=1, pit=(), dips=(), is_open=True):
    files = MemoryFiles()
    flash = settings_files(pit_cells.TABLE, {DTC_CELL: 1} | dict(pit))
    flash |= settings_files(bridge_cells.TABLE, QUICK_CELLS | {0x00: position - 1})
    files.contents.update({path.split("/")[1]: data for path, data in flash.items()})
    turntable = quick_turntable()
    turntable.positions = 24 if 1 in dips else 48
    turntable.angle = (position - 1) * 360 / turntable.positions
    pc = Pc(VirtualTable(turntable, files=files, dips=dips))
    pc.table.run(0.3)
    if is_open:
        assert pc.ask(OPEN) == [OPEN, event(0, position)]
    return pc, pc.table


def move(direction, target):
    return datagram(5, direction, target, 0)


def press(table, switch, seconds=0.1):
    switch.is_closed = True
    table.run(seconds)
    switch.is_closed = False
    table.run(0.1)


def under_way(pc, target=9):
    """Returns between marks 2 and 3."""
    pc.tell(move(RIGHT, target))
    pc.table.run_until(lambda: pc.table.turntable.angle > 9, 5)
    pc.take()


def top_duty(table, until):
    duties = []
    table.run_until(lambda: duties.append(table.turntable.duty) or until(), 20)
    return round(max(duties) * 127)


def top_duty_to(pc, target):
    pc.tell(move(RIGHT, target))
    duty = top_duty(pc.table, lambda: pc.table.turntable.position == target)
    pc.until(event(0, target))
    return duty


def usb(table, text):
    table.usb.received += bytes.fromhex(text)


def stands_still(table):
    angle = table.turntable.angle
    table.run(0.8)
    return table.turntable.angle == angle


@pytest.mark.parametrize("pit", [{}, {FAST_WIRE: 0}], ids=["fast", "documented"])
def test_the_worked_example_passes_byte_for_byte(pit):
    pc, table = connect(3, pit)
    for sent, expected in EXAMPLE:
        pc.tell(sent)
        assert pc.until(expected[-1]) == expected
        assert table.turntable.is_at_rest
        assert table.signal_white.brightness > 0.99
    assert pc.ask(STATUS, wait=1) == [datagram(3, 0, 5, 0)]
    assert table.turntable.position == 5


def test_cell_dtc_makes_the_port_a_dtc_until_it_is_cleared_over_usb():
    pc, table = connect(pit={DTC_CELL: 255}, is_open=False)
    table.send_serial(bytes.fromhex("E1 38 01"))
    table.run_until(lambda: table.rs232.baud == 19200, 1)
    pc.take()
    assert pc.ask(OPEN, wait=0.2) == [OPEN, event(0, 1)]
    pc.ask(datagram(21, 40, 45, 0), datagram(8, 1))
    usb(table, "E1 38 00")
    table.run_until(lambda: table.rs232.baud == 9600, 1)
    table.send_serial(bytes.fromhex("C4 03 00 C1 40 40"))
    assert top_duty(table, lambda: table.status.position == 3) == STORED_FAST


def test_holding_the_learn_button_brings_the_dsd2010_protocol_back_for_good():
    _, table = connect()
    press(table, table.learn_button, 1.8)
    press(table, table.learn_button)
    table.run(0.3)
    assert table.rs232.baud == 19200
    press(table, table.learn_button, 2.5)
    assert table.rs232.baud == 9600
    table.restart_pit()
    table.send_serial(bytes.fromhex("F1 37 00"))
    table.run(0.3)
    assert (table.rs232.baud, table.status.pit_cells) == (9600, {LEARN: 255})


def test_only_open_is_taken_while_closed():
    pc, table = connect(is_open=False)
    assert pc.ask(STATUS, move(RIGHT, 3), CLOSE) == []
    assert stands_still(table)


def test_bad_datagrams_are_ignored():
    pc, table = connect()
    wrong_sum, cut_off, other_device = "193 005 003 001 005 000 066", "193 005 003 001", "194 003 000 065"
    assert pc.ask(wrong_sum, cut_off, other_device, datagram(9), datagram(5, 1, 5), "193 007 000 071") == []
    assert counts(table.pit.counters) == {"SERIAL_CUT_OFF": 3, "SERIAL_STRAY": 3, "SERIAL_UNKNOWN": 2}
    assert pc.ask(STATUS) == [datagram(3, 0, 1, 0)]
    assert stands_still(table)


def test_a_move_that_makes_no_sense_is_answered_and_not_made():
    pc, table = connect()
    for sent in (move(RIGHT, 0), move(RIGHT, 49), move(RIGHT, 65), move(0, 5), move(3, 5)):
        assert pc.ask(sent) == [MOVED, event(0, 1)]
    assert stands_still(table)


def test_neither_a_repeat_nor_another_move_bends_the_move():
    pc, table = connect()
    for sent in (move(RIGHT, 3), move(RIGHT, 3), move(LEFT, 40)):
        assert pc.ask(sent, wait=0.2)[:2] == [MOVED, event(RIGHT, 1)]
    pc.until(event(0, 3))
    assert stands_still(table)
    assert pc.ask(move(LEFT, 3), wait=1) == [MOVED, event(LEFT, 3), event(0, 3)]
    assert table.turntable.angle == pytest.approx(15, abs=0.2)


def test_a_repeated_reset_does_not_clear_a_new_stop():
    pc, table = connect()
    pc.ask(datagram(8, 1))
    assert pc.ask(RESET) == [RESET, event(0, 1)]
    press(table, table.emergency_stop, 0.05)
    assert pc.ask(RESET, wait=0.6) == [STOP_EVENT, event(STOPPED, 1), RESET, event(STOPPED, 1)]
    assert pc.ask(RESET) == [RESET, event(0, 1)]


@pytest.mark.parametrize("source", ["button", "pc", "rail"])
@pytest.mark.parametrize(("direction", "target"), [(RIGHT, 4), (LEFT, 2)])
def test_after_a_stop_between_two_tracks_the_count_is_right(source, direction, target):
    pc, table = connect()
    pc.ask(datagram(6, 1, 7))
    under_way(pc)
    if source == "button":
        press(table, table.emergency_stop, 0.02)
    elif source == "pc":
        pc.tell(datagram(8, 1))
    else:
        table.send_rail(rail.dcc_packet_levels(bytes.fromhex("BF 86 39")))
    assert pc.ask(wait=0.06) == [STOP_TAKEN if source == "pc" else STOP_EVENT, event(STOPPED, 2)]
    assert table.turntable.duty == 0
    assert pc.ask(RESET, move(direction, target)) == [RESET, event(STOPPED, 2), MOVED, event(direction, 2)]
    table.run_until(lambda: table.turntable.is_at_rest, 1)
    assert abs(table.turntable.degrees_from_mark) > 1.5
    pc.until(event(0, target))
    assert table.turntable.angle == pytest.approx((target - 1) * 7.5, abs=0.2)


def test_the_second_kind_of_stop_ends_on_the_next_track():
    pc, table = connect()
    under_way(pc)
    assert pc.ask(datagram(8, 2), wait=2.5) == [STOP_TAKEN, event(STOPPED, 2), event(STOPPED, 3)]
    assert table.turntable.angle == pytest.approx(15, abs=0.2)
    assert pc.ask(datagram(8, 3)) == [STOP_TAKEN, event(0, 3)]


def test_while_stopped_nothing_moves_and_a_held_button_outlasts_the_reset():
    pc, table = connect()
    table.emergency_stop.is_closed = True
    table.run(0.05)
    assert pc.ask(RESET) == [STOP_EVENT, event(STOPPED, 1), RESET, event(STOPPED, 1)]
    table.emergency_stop.is_closed = False
    table.run(0.1)
    pc.tell(move(RIGHT, 3), datagram(6, 1, 2), CLOSE)
    table.send_rail(rail.dcc_levels(*rail.track_key(3)))
    usb(table, "C4 03 00 C1 40 40 A0 40 81")
    press(table, table.hand_contact)
    assert stands_still(table)
    assert table.turntable.angle == 0
    assert pc.ask(OPEN)[-2:] == [OPEN, event(STOPPED, 1)]


def test_with_no_pc_the_button_needs_no_reset():
    pc, table = connect(is_open=False)
    press(table, table.emergency_stop)
    press(table, table.hand_contact)
    table.run_until(lambda: table.turntable.position == 2, 3)
    assert pc.take() == []


def test_a_jam_is_an_emergency_stop_each_time():
    pc, table = connect()
    pc.ask(datagram(25, 1))
    table.turntable.is_jammed = True
    for _ in range(2):
        assert pc.ask(move(RIGHT, 2), wait=2) == [MOVED, event(RIGHT, 1), STOP_EVENT, event(STOPPED, 1)]
        assert pc.ask(RESET, wait=0.5) == [RESET, event(STOPPED, 1)]
    table.turntable.is_jammed = False
    assert pc.ask(move(RIGHT, 2), wait=2.5) == [MOVED, event(RIGHT, 1), event(0, 2)]


def test_a_silent_bridge_is_an_emergency_stop_until_it_is_back():
    pc, table = connect()
    table.is_wire_cut = True
    assert pc.until(event(STOPPED, 1)) == [STOP_EVENT, event(STOPPED, 1)]
    assert pc.ask(RESET) == [RESET, event(STOPPED, 1)]
    table.is_wire_cut = False
    assert pc.ask(wait=0.5) == []
    assert pc.ask(RESET) == [RESET, event(0, 1)]


def test_a_bridge_that_has_lost_its_position_stays_stopped_until_it_is_set():
    pc, table = connect()
    under_way(pc)
    table.restart_bridge()
    table.run(0.5)
    assert STOP_EVENT in pc.take()
    assert pc.ask(RESET) == [RESET, event(STOPPED, 1)]
    usb(table, "80 00 01")
    table.run(0.2)
    assert pc.ask(RESET)[-2:] == [RESET, event(STOPPED, 2)]
    pc.tell(move(RIGHT, 2))
    pc.until(event(0, 2))
    assert table.turntable.angle == pytest.approx(7.5, abs=0.2)


def test_a_move_that_a_neighbour_calls_off_is_an_emergency_stop():
    pc, _ = connect(pit={SFR: 1})
    pc.ask(datagram(21, 40, 45, 0))
    assert pc.ask(move(RIGHT, 3), wait=3) == [MOVED, event(RIGHT, 1), STOP_EVENT, event(STOPPED, 1)]


def test_moves_from_the_rail_and_the_hand_switch_raise_events_and_keep_to_the_settings():
    pc, table = connect()
    pc.ask(datagram(21, 40, 45, 0))
    table.send_rail(rail.dcc_levels(*rail.track_key(3)))
    assert top_duty(table, lambda: table.turntable.angle > 5) == 62  # the stored boost
    assert round(table.turntable.duty * 127) == 51  # 40 %
    assert pc.until(event(0, 3)) == [event(RIGHT, 1), event(RIGHT, 2), event(0, 3)]
    table.hand_direction.is_closed = True
    press(table, table.hand_contact)
    assert pc.until(event(0, 2)) == [event(LEFT, 3), event(0, 2)]


def test_close_stops_at_the_next_track_in_silence_and_drops_relay_and_settings():
    pc, _ = connect()
    pc.ask(datagram(6, 1, 7), datagram(21, 40, 50, 0))
    under_way(pc)
    assert pc.ask(CLOSE, wait=0.2) + pc.ask(CLOSE, wait=2.5) == [CLOSE, CLOSE]
    assert pc.ask(OPEN) == [OPEN, event(0, 3)]
    assert top_duty_to(pc, 5) == STORED_FAST


def test_one_track_relay_is_on_at_a_time():
    pc, _ = connect()
    for data, relay in (((1, 2), 2), ((1, 48), 48), ((0, 2), 48), ((1, 49), 48), ((0, 48), 0)):
        assert pc.ask(datagram(6, *data)) == ["193 006 000 071", event(0, 1, relay)]


def test_relays_that_follow_the_bridge_show_in_the_events_and_take_no_orders():
    pc, table = connect(pit={RELAYS: 2}, is_open=False)
    assert pc.ask(OPEN) == [OPEN, event(0, 1, 1)]
    assert pc.ask(datagram(6, 1, 9)) == ["193 006 000 071", event(0, 1, 1)]
    pc.ask(datagram(21, 40, 50, 0))
    pc.tell(move(RIGHT, 2))
    assert event(RIGHT, 1, 0) in pc.until(event(0, 2, 2))
    assert table.turntable.position == 2


def test_polarity_is_the_pcs_from_its_first_order_until_a_move_after_close():
    pc, table = connect()
    for level in (1, 0, 1):
        assert pc.ask(datagram(4, level), wait=0.2) == ["193 004 000 069"]
        assert table.polarity_relay.is_high == bool(level)
    pc.ask(CLOSE, wait=0.2)
    assert table.polarity_relay.is_high
    press(table, table.hand_contact, 0.05)
    assert table.polarity_relay.is_high
    table.run_until(lambda: table.turntable.angle > 0.5, 2)
    assert not table.polarity_relay.is_high


def test_the_settings_are_answered_as_printed_reach_the_bridge_and_stay_out_of_flash():
    pc, table = connect()
    sent = [(21, 45, 60, 1), (22, 50, 6, 1), (23, 1, 2, 3), (24, 1), (25, 10), (26, 1, 0)]
    assert pc.ask(*(datagram(*each) for each in sent)) == [
        f"193 {each[0]:03} 000 {check:03}" for each, check in zip(sent, (84, 87, 86, 89, 88, 91), strict=True)
    ]
    assert top_duty_to(pc, 3) == 76
    table.restart_bridge()
    table.run(0.3)
    assert top_duty_to(pc, 5) == 76
    table.shut_down()
    for name, data in table.files.contents.items():
        assert name.startswith("grube") or data[10 + 0x60 : 10 + 0x70] == b"\xff" * 16
    table.restart_pit()
    assert pc.ask(OPEN, wait=0.4) == [OPEN, event(0, 5)]
    assert top_duty_to(pc, 7) == STORED_FAST


@pytest.mark.parametrize(
    ("dips", "table_type", "numbers", "degrees", "no_track"),
    [
        ((), (2, 0), (1, 3, 5), 30, 4),
        ((), (3, 0), (1, 2, 3), 30, 25),
        ((1,), (2, 0), (1, 3, 5), 30, 4),
        ((1,), (2, 1), (2, 4, 6), 30, 5),
        ((1,), (3, 0), (1, 2, 3), 30, 25),
    ],
)
def test_a_table_of_24_positions_is_numbered_by_its_type(dips, table_type, numbers, degrees, no_track):
    pc, table = connect(dips=dips)
    first, second, last = numbers
    pc.ask(datagram(26, *table_type))
    assert pc.ask(move(RIGHT, no_track)) == [MOVED, event(0, first)]
    pc.tell(move(RIGHT, last))
    assert pc.until(event(0, last)) == [MOVED, event(RIGHT, first), event(RIGHT, second), event(0, last)]
    assert table.turntable.angle == pytest.approx(degrees, abs=0.2)


def test_opened_on_a_bridge_with_a_fault_it_is_stopped_and_powers_no_track():
    pc, table = connect(is_open=False)
    usb(table, "C4 05 00 C1 40 40")
    table.run_until(lambda: table.turntable.angle > 17, 5)
    table.turntable.is_jammed = True
    table.run(10)
    assert pc.ask(OPEN, datagram(6, 1, 3)) == [OPEN, event(STOPPED, 3), "193 006 000 071", event(STOPPED, 3)]
    table.turntable.is_jammed = False
    pc.tell(move(RIGHT, 4))
    pc.until(event(0, 4))
    assert pc.ask(datagram(6, 1, 4))[-1] == event(0, 4, 4)


def test_a_nudge_by_hand_takes_state_0_and_the_relay():
    pc, table = connect()
    pc.ask(datagram(6, 1, 1))
    table.turntable.angle += 0.4
    assert pc.ask(wait=1.1) == [event(STOPPED, 1)]


def test_resets_that_keep_coming_clear_a_new_stop_in_the_end():
    pc, table = connect()
    pc.ask(datagram(8, 1), RESET)
    press(table, table.emergency_stop, 0.02)
    assert [pc.ask(RESET, wait=0.25)[-1] for _ in range(3)][::2] == [event(STOPPED, 1), event(0, 1)]


@pytest.mark.parametrize(("start", "direction", "target"), [(24, RIGHT, 26), (26, LEFT, 25)])
def test_polarity_is_standard_for_a_pc_that_never_asks(start, direction, target):
    pc, table = connect(start)
    pc.tell(move(direction, target))
    pc.until(event(0, target))
    assert not table.polarity_relay.is_high


def test_holding_the_learn_button_to_leave_dtc_does_not_set_a_lost_bridge():
    _, table = connect(3)
    table.turntable.angle += 3
    table.run(1)
    press(table, table.learn_button, 2.5)
    table.run(0.3)
    assert (table.rs232.baud, table.status.errors_02) == (9600, 0x80)


@pytest.mark.parametrize("stall_at_ms", range(0, 240, 20))
def test_a_bridge_that_stalls_as_it_starts_is_not_reported_as_stopped(stall_at_ms):
    pc, table = connect(is_open=False)
    table.restart_pit()
    table.restart_bridge()
    pc.tell(OPEN)
    table.run(stall_at_ms / 1000)
    table.bridge.poll = lambda _now: None
    table.run(0.14)  # as long as a save with three erases
    del table.bridge.poll
    table.run(1)
    assert pc.take() == [OPEN, event(0, 1)]
