"""Bad input on any line changes nothing and is counted, and the next good frame is understood."""

import random

import pytest

from host_tests.support import rail
from host_tests.support.pit import (
    GO,
    GREEN,
    LIGHT_ON,
    RED,
    RS232_FRAME,
    RS232_OK,
    from_bridge,
    from_pit,
    quick_table,
)
from host_tests.support.wire import fast_frame_levels


def state(table):
    status = table.status
    registers = status.flags_01, status.flags_02, status.errors_02, status.target, status.position
    return *registers, table.turntable.angle, table.house_light.is_high, dict(table.files.contents)


def assert_nothing_changes(table, before):
    for _ in range(50):
        table.run(0.01)
        assert state(table) == before


def noise(count, longest):
    generator = random.Random(1)
    return [generator.randint(1, longest) for _ in range(count)]


@pytest.mark.parametrize("kind", ["noise", "cut off", "wrong bit"])
def test_on_the_rail(protocol, kind):
    table = quick_table(dips=protocol)
    before = state(table)
    levels = rail.motorola_levels if protocol else rail.dcc_levels
    good = levels(230, RED)
    wrong = [91, 13] if protocol else [100, 100]  # in place of the other bit
    at = 11 + 36 if protocol else 34
    bad = {
        "noise": noise(3000, 150),
        "cut off": good[:60],
        "wrong bit": [*good[:at], *wrong, *good[at + 2 :]],
    }
    table.play(bad[kind], wait=0)
    assert_nothing_changes(table, before)
    table.press(225, GREEN)
    assert table.status.is_light_on
    assert table.pit_counts()["RAIL_PACKETS"] == 1
    assert table.pit_counts()["RAIL_STRAY" if kind == "noise" else "RAIL_DAMAGED"] > 0


@pytest.mark.parametrize(("dips", "cell"), [((), 48), ((), 62), ((), 63), ((), 0xFF), ((1,), 24), ((3,), 48)])
def test_a_track_whose_position_the_table_does_not_have(dips, cell):
    table = quick_table(dips=dips)
    table.write_pit({0x38: cell})
    table.run(0.3)
    before = state(table)
    table.press(229, RED, wait=0)
    assert_nothing_changes(table, before)
    assert table.pit_counts()["BAD_POSITIONS"] == 1
    table.press(229, GREEN)
    table.run_until(lambda: table.status.is_active and table.status.target == 2, 2)


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("01 40 7F 00", {"SERIAL_STRAY": 4}),
        ("C3 01 01", {"SERIAL_UNKNOWN": 1, "SERIAL_STRAY": 2}),
        ("E4 30 01", {"SERIAL_UNKNOWN": 1, "SERIAL_STRAY": 2}),
        ("FF FF FF", {"SERIAL_UNKNOWN": 3}),
        ("C1 01", {"SERIAL_CUT_OFF": 1}),
        ("C4 05", {"SERIAL_CUT_OFF": 1}),
        ("E0 30", {"SERIAL_CUT_OFF": 1}),
        ("80 00", {"SERIAL_CUT_OFF": 1}),
        ("A0 7F", {"SERIAL_CUT_OFF": 1}),
    ],
)
def test_on_rs232(table, text, counts):
    before = state(table)
    table.send(text, wait=0)
    assert_nothing_changes(table, before)
    assert (table.pit_counts(), table.status.errors_01) == (counts, RS232_FRAME)
    table.send(LIGHT_ON)
    assert (table.status.is_light_on, table.status.errors_01) == (True, RS232_OK)


def test_a_byte_long_after_a_cut_off_command_does_not_complete_it(table):
    table.send("C1 01", wait=0.5)
    table.send("01")
    assert not table.status.is_light_on


def test_text_at_full_speed_on_rs232(table):
    table.send(LIGHT_ON, "C1 00 01", wait=0.5)  # the pit keeps the light in flash
    before = state(table)
    table.send((b"AT+GMM\r\n" * 100).hex(), "C1 00 01", wait=0.2)
    assert_nothing_changes(table, before)
    assert (table.pit_counts(), table.status.errors_01 & RS232_FRAME) == ({"SERIAL_STRAY": 800}, 0)


@pytest.mark.parametrize(("dips", "target"), [((), 0), ((), 49), ((), 63), ((), 0x71), ((1,), 25)])
def test_a_target_on_rs232_that_the_table_does_not_have(dips, target):
    table = quick_table(dips=dips)
    before = state(table)
    table.send(f"C4 {target:02X} 00", GO, wait=0)
    assert_nothing_changes(table, before)
    assert table.pit_counts() == {"BAD_POSITIONS": 1, "REFUSED": 1}
    table.send("C4 02 00", GO)
    table.run_until(lambda: table.status.is_active and table.status.target == 2, 2)


def test_a_position_for_bridge_cell_0_that_the_table_does_not_have(table):
    before = state(table)
    table.send("80 00 30", wait=0)
    assert_nothing_changes(table, before)
    assert (table.bridge_counts(), table.read_bridge([0x00])) == ({"BAD_POSITIONS": 1}, [0])


def play_in_place_of_the_other_board(table, line, levels):
    """With the wire cut just after the pit has sent, so that nothing collides."""
    table.is_wire_cut = True
    table.run(0.2)
    sent = len(table.sent_by("pit"))
    table.run_until(lambda: len(table.sent_by("pit")) > sent, 1)
    table.run(0.005 if table.pit.link.is_fast else 0.02)
    line.play(levels)
    table.run(sum(levels) / 1e6 + 0.01)
    table.is_wire_cut = False


@pytest.mark.parametrize(
    ("levels", "counter"),
    [
        pytest.param(noise(100, 1200), "WIRE_DAMAGED", id="noise"),
        pytest.param([2, 5000] * 5, "GLITCHES", id="spikes"),
        pytest.param(from_bridge("55 07 52")[:30], "WIRE_DAMAGED", id="cut off"),
        pytest.param(from_bridge("55 07 53"), "WIRE_DAMAGED", id="wrong check"),
        pytest.param(from_bridge("56 07 51"), "WIRE_UNKNOWN", id="unknown"),
        pytest.param(from_bridge("21 03 07"), "WIRE_UNKNOWN", id="cell not asked for"),
        pytest.param(from_bridge("55 00 55"), "BAD_POSITIONS", id="position 0"),
        pytest.param(from_bridge("55 31 64"), "BAD_POSITIONS", id="position 49"),
    ],
)
def test_on_the_wire_at_the_pit(documented, levels, counter):
    table = documented
    before = state(table)
    play_in_place_of_the_other_board(table, table.pit_wire, levels)
    assert_nothing_changes(table, before)
    assert table.pit_counts()[counter] > 0
    assert table.status.bridge_cells == {}
    assert table.read_bridge([0x03]) == [170]


@pytest.mark.parametrize(
    ("levels", "counter"),
    [
        pytest.param(noise(100, 1200), "WIRE_DAMAGED", id="noise"),
        pytest.param([2, 5000] * 5, "GLITCHES", id="spikes"),
        pytest.param(fast_frame_levels("00 00 00 07 00 00 00", True)[:60], "WIRE_DAMAGED", id="cut off"),
        pytest.param(fast_frame_levels("00 00 00 00 00 00 00", True), "BAD_POSITIONS", id="position 0"),
        pytest.param(fast_frame_levels("00 00 00 31 00 00 00", True), "BAD_POSITIONS", id="position 49"),
        pytest.param(from_bridge("55 07 52"), "WIRE_UNKNOWN", id="the other mode"),
    ],
)
def test_on_the_fast_wire_at_the_pit(fast, levels, counter):
    before = state(fast)
    play_in_place_of_the_other_board(fast, fast.pit_wire, levels)
    assert_nothing_changes(fast, before)
    assert fast.pit_counts()[counter] > 0
    assert fast.read_bridge([0x03]) == [170]


def test_a_good_reply_after_noise_in_the_same_window_is_understood(documented):
    table = documented
    play_in_place_of_the_other_board(table, table.pit_wire, [*noise(9, 900), 3000, *from_bridge("55 07 52")])
    table.is_wire_cut = True
    table.run(0.15)
    assert table.status.position == 7


@pytest.mark.parametrize(
    ("levels", "counter"),
    [
        pytest.param(noise(300, 300), "WIRE_DAMAGED", id="noise"),
        pytest.param([2, 5000] * 5, "GLITCHES", id="spikes"),
        pytest.param(from_pit("F7 01 F6")[:30], "WIRE_DAMAGED", id="cut off"),
        pytest.param(from_pit("C1 03 07")[:46], "WIRE_DAMAGED", id="cut-off cell write"),
        pytest.param(from_pit("F7 01 F7"), "WIRE_DAMAGED", id="wrong check"),
        pytest.param(from_pit("F6 01 F7"), "WIRE_UNKNOWN", id="unknown"),
        pytest.param(from_pit("A1 00 A1"), "BAD_POSITIONS", id="target 0"),
        pytest.param(
            [*from_pit("A1 31 90")[:-1], 70_000, *from_pit("F7 40 B7")], "BAD_POSITIONS", id="49 and GO"
        ),
    ],
)
def test_on_the_wire_at_the_bridge(table, levels, counter):
    before = state(table)
    play_in_place_of_the_other_board(table, table.bridge_wire, levels)
    assert_nothing_changes(table, before)
    assert table.bridge_counts()[counter] > 0
    table.send(LIGHT_ON)
    assert table.house_light.is_high


def test_a_wire_held_low_is_e1_and_then_forgotten(table):
    before = state(table)
    for line in (table.pit_wire, table.bridge_wire):
        line.play([2_000_000])
    table.run(2)
    assert table.status.errors_01 == 0x21  # E1, and not aligned
    assert_nothing_changes(table, before)
    table.run(0.4)
    assert table.status.errors_01 == 0
