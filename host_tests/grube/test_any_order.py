"""Seeded runs of commands, cell values and mishaps in any order."""

import random

import pytest

from host_tests.support.pit import GO, GO_BIT, STOP, is_fast_frame, quick_table

CELLS = (0x20, 0x21, 0x23, 0x30, 0x30, 0x31, 0x32, 0x38, 0x39, 0x80, 0x81, 0x90, *range(0xB0, 0xB8), 0xF0)


def any_value(generator):
    return generator.choice((0, 1, 1, 2, 47, 63, 64, 255, generator.randrange(256)))


def toggle(switch):
    switch.is_closed = not switch.is_closed


def mishaps(table, generator):
    def lose_frames():
        share = generator.choice((0, 0, 0.3, 1))
        table.is_lost = lambda _frame: generator.random() < share

    return [
        lose_frames,
        table.restart_pit,
        table.restart_bridge,
        lambda: table.stall(generator.choice((table.pit, table.bridge)), 0.2),
        lambda: table.write_pit({generator.choice(CELLS): any_value(generator)}),
        lambda: table.write_pit({generator.choice(CELLS): any_value(generator)}),
        lambda: table.send(f"80 00 {generator.randrange(64):02X}", wait=0),
        lambda: table.send(STOP, wait=0),
        lambda: toggle(generator.choice((*table.dip_switches, table.emergency_stop, table.learn_button))),
    ]


def orders(table, generator):
    return [
        lambda: table.send(f"C4 {generator.randrange(128):02X} 00", GO, wait=0),
        lambda: table.send(GO, wait=0),
        lambda: table.send(f"A0 {generator.randrange(128):02X} {generator.randrange(8):02X}", wait=0),
        lambda: table.press(generator.randint(225, 230), generator.random() < 0.5, wait=0),
        lambda: table.usb.received.extend(
            generator.choice((0xC1, 0xC2, 0xC4, 0x40, 2, 0x91, 0xF1)) for _ in "abc"
        ),
        lambda: toggle(table.hand_contact),
    ]


def shake(table, generator, actions):
    for _ in range(60):
        generator.choice(actions)()
        table.run(generator.choice((0.001, 0.01, 0.05, 0.3)))


@pytest.mark.parametrize("seed", range(10))
def test_nothing_raises_and_the_emergency_stop_ends_it_all(table, seed):
    generator = random.Random(seed)
    shake(table, generator, mishaps(table, generator) + orders(table, generator) * 2)
    table.is_lost = lambda _frame: False
    table.hand_contact.is_closed = False
    table.emergency_stop.is_closed = True
    table.run(0.6)
    assert table.turntable.duty == 0
    table.emergency_stop.is_closed = False
    table.run(2)
    assert (table.turntable.is_at_rest, table.status.flags_01 & GO_BIT) == (True, 0)
    assert (table.values_sent("77")[-1] & 0x01, table.turntable.relay_switches_under_power) == (0, 0)


@pytest.mark.parametrize("seed", range(4))
def test_mishaps_and_settings_alone_never_move_the_bridge(seed):
    table = quick_table(is_fast=seed % 2 == 0)
    table.send("C4 05 00")
    generator = random.Random(seed)
    shake(table, generator, mishaps(table, generator))
    assert table.turntable.angle == 0


@pytest.mark.parametrize("seed", range(4))
def test_on_a_bad_wire_a_step_is_one_step_or_none_and_the_count_stays_true(seed):
    table = quick_table()
    generator = random.Random(seed)
    for _ in range(3):
        steps = generator.choice((1, -1))
        before = round(table.turntable.angle / 7.5)
        table.press(226, steps < 0, wait=0)
        for _ in range(8):
            shares = generator.choice(((0, 0), (0.5, 0.2), (1, 0), (1, 0.3)))  # fast, documented
            table.is_lost = lambda frame, shares=shares: generator.random() < shares[not is_fast_frame(frame)]
            generator.choice((table.run, table.run, lambda seconds: table.stall(table.pit, seconds)))(0.15)
        table.is_lost = lambda _frame: False
        table.run(0.7)
        table.run_until(lambda: not (table.status.is_active or table.status.flags_01 & GO_BIT), 15)
        assert table.stays_idle(0.3)
        assert round(table.turntable.angle / 7.5) - before in (0, steps)
        assert table.status.position == table.turntable.position
