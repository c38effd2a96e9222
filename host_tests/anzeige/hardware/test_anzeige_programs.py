import random

import pytest

from host_tests.support import pio

programs = pio.import_driver("anzeige.hardware.programs")

FIRST_OUTPUT, FIRST_INPUT, A, B = 2, 15, 17, 18
DARK = 0x1FFF
FRAME = [0x1E00, 0x1DFE, 0x1B55, 0x17FF, 0x0FF0]
CLOCKWISE = [(A, 0), (B, 0), (A, 1), (B, 1)]
ANTICLOCKWISE = [(B, 0), (A, 0), (B, 1), (A, 1)]


def scan(block, cycles, closed=()):
    """The outputs after each cycle. `closed` has the (column, input) of buttons."""
    samples = []
    for _ in range(cycles):
        block.run(1)
        samples.append(sum(block.driven(FIRST_OUTPUT + bit) << bit for bit in range(13)))
        for row in (0, 1):
            is_low = any(row == each and not samples[-1] >> 8 + column & 1 for column, each in closed)
            block.set_pin(FIRST_INPUT + row, not is_low)
    return samples


@pytest.fixture
def scanner():
    block = pio.Block()
    return block, block.start(programs.column_scan, out_base=FIRST_OUTPUT, in_base=FIRST_INPUT)


def test_columns_are_lit_equally_long_with_darkness_between_and_after_the_last_word(scanner):
    block, machine = scanner
    machine.put(*FRAME * 2)
    found = pio.runs(scan(block, 1200))
    assert found[1::2] == [(word, 90) for word in FRAME * 2]
    assert {word for word, _ in found[::2]} == {DARK}
    assert min(cycles for _, cycles in found[2::2]) * 1e6 / programs.SCAN_HZ >= 50


def test_a_scan_has_two_bits_for_each_column(scanner):
    block, machine = scanner
    machine.put(*FRAME)
    scan(block, 520, closed=[(0, 1), (2, 0)])
    assert machine.received == [0b11_11_10_11_01]


def test_scans_that_nobody_reads_do_not_hold_up_the_display(scanner):
    block, machine = scanner
    machine.is_read = False
    machine.put(*FRAME * 7)
    assert [word for word, _ in pio.runs(scan(block, 3600))][1::2] == FRAME * 7


def count_after(edges, cycles=8, start=(1, 1)):
    block = pio.Block()
    block.set_pin(A, start[0])
    block.set_pin(B, start[1])
    machine = block.start(programs.detent_count, in_base=A, jmp_pin=B)
    block.run(4)
    for pin, level, *length in edges:
        block.set_pin(pin, level)
        block.run(length[0] if length else cycles)
    block.run(10)
    return ([0, *machine.received][-1] + 2**31) % 2**32 - 2**31


def test_detents_count_both_ways_and_through_zero():
    assert count_after(CLOCKWISE * 3) == 3
    assert count_after(CLOCKWISE * 2 + ANTICLOCKWISE * 7 + CLOCKWISE) == -4


def test_a_knob_that_starts_between_detents_counts_only_whole_ones():
    assert count_after([(A, 1), (B, 1), *CLOCKWISE], start=(0, 0)) == 1


@pytest.mark.parametrize("seed", range(5))
def test_neither_bounce_nor_wavering_gains_or_loses_a_detent(seed):
    chance = random.Random(seed)
    edges, quarters = [], 0
    while len(edges) < 1500 or quarters % 4:
        if chance.random() < (0.7 if seed & 1 else 0.3):
            pin, level = CLOCKWISE[quarters % 4]
            quarters += 1
        else:
            quarters -= 1
            pin, level = CLOCKWISE[quarters % 4]
            level = 1 - level
        for _ in range(chance.randrange(4)):
            edges += [(pin, level, chance.randint(1, 9)), (pin, 1 - level, chance.randint(1, 9))]
        edges.append((pin, level, 12))
    assert count_after(edges) == quarters // 4 != 0
