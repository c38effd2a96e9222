"""What real command stations put on the rail."""

import pytest

from host_tests.support import rail
from host_tests.support.pit import ABORTED, GREEN, RED, quick_table

HABITS = {
    "Tams": lambda on, off: on * 3 + off * 3,
    "DCC++": lambda on, _off: on * 5,
    "Rocrail": lambda on, _off: on * 2,
}


def levels_for(protocol):
    return rail.motorola_levels if protocol else rail.dcc_levels


def assert_one_step(table):
    table.run_until(lambda: table.status.position == 2 and not table.status.is_active, 10)
    assert table.stays_idle(0.3)
    assert (table.turntable.position, table.status.errors_01 & ABORTED) == (2, 0)


@pytest.mark.parametrize("station", HABITS)
def test_repeats_neither_step_twice_nor_abort_their_own_move(protocol, station):
    table = quick_table(dips=protocol)
    levels = levels_for(protocol)
    table.play(HABITS[station](levels(226, RED), levels(226, RED, on=False)))
    assert_one_step(table)


def test_a_key_held_beyond_the_move_and_through_a_flash_stall_is_one_press(fast):
    fast.send_rail([*rail.dcc_levels(226, RED), 90_000] * 70)
    fast.run_until(lambda: fast.status.is_done, 6)
    fast.stall(fast.pit)
    fast.run(fast.rail_backlog_us / 1e6)
    assert_one_step(fast)


def test_the_same_key_400_ms_later_is_a_new_press_without_an_off(fast):
    fast.press(226, RED, wait=0.41)
    fast.press(226, RED)
    assert fast.status.errors_01 & ABORTED


@pytest.mark.parametrize(
    "data",
    ["B9 7A", "B9 7B 01", "B9 FA EC 00 03", "B9 FA 00", "00 00", "FF 00", "39 FA", "F9 FA"],
    ids=["NOP", "extended", "programming", "longer", "reset", "idle", "locomotive", "reserved"],
)
def test_look_alikes_of_a_step_switch_nothing(fast, data):
    fast.play([*rail.dcc_packet_levels(rail.with_check(*bytes.fromhex(data))) * 2, 58, 58])
    assert fast.stays_idle(0.2)
    assert (fast.read_pit([0xF1]), fast.pit_counts()) == ([0xFF], {"RAIL_PACKETS": 2})


def test_mixed_traffic_invents_no_command(fast):
    fast.write_pit({0xB0: 1})
    fast.play(rail.mixed_traffic(5))
    assert (fast.read_pit([0xF1]), fast.turntable.angle) == ([0xFF], 0)
    assert fast.pit_counts()["RAIL_PACKETS"] > 100


BEFORE = {
    "traffic": lambda _levels: [],
    "cutout": lambda _levels: [*rail.dcc_packet_levels(rail.with_check(3, 0x60)), 29, 460],
    "cutout with a sliver": lambda _levels: [
        *rail.dcc_packet_levels(rail.with_check(3, 0x60)),
        29,
        220,
        20,
        220,
    ],
    "broken DCC": lambda _levels: rail.dcc_levels(230, RED)[:57],
    "broken Motorola": lambda _levels: rail.motorola_levels(230, RED)[:50],
    "power gap": lambda levels: [*levels(230, RED)[:45], 20_000],
}


@pytest.mark.parametrize("before", BEFORE)
def test_a_single_whole_command_amid_mixed_traffic_is_never_lost(protocol, before):
    table = quick_table()
    table.write_pit({0xB0: 1})
    levels = levels_for(protocol)
    for seed in range(8):
        colour = seed % 2 == 0
        ours = [*BEFORE[before](levels), *levels(225, colour)]
        table.play([*rail.mixed_traffic(0.02, seed), *ours, *rail.mixed_traffic(0.04, seed + 8)], wait=0)
        assert table.house_light.is_high == colour
    assert (table.status.is_active, "RAIL_UNKNOWN" in table.pit_counts()) == (False, False)


def test_a_command_with_stretched_zeros_that_runs_into_a_cutout_is_taken(fast):
    packet = rail.dcc_packet_levels(rail.dcc_accessory(225, GREEN), zero=(100, 9000))
    fast.play([*packet[:-1], 520, 58, 58])
    assert fast.status.is_light_on


def test_a_command_during_a_flash_stall_is_taken_afterwards(fast):
    fast.send_rail([*rail.mixed_traffic(0.2), *rail.dcc_levels(225, GREEN), *rail.mixed_traffic(0.2, 1)])
    fast.stall(fast.pit)
    fast.run(0.3)
    assert fast.status.is_light_on
