import pytest

from host_tests.support.pit import GREEN, RED, quick_table


@pytest.mark.parametrize(
    ("dips", "cells"),
    [((), {0x04: 0x5B, 0x14: 0xF2, 0x24: 0x89}), ((2,), {0x84: 0x03, 0x94: 0x8C, 0xA4: 0xC3})],
    ids=["DCC", "Motorola"],
)
def test_the_light_moves_to_the_address_in_its_cells(dips, cells):
    table = quick_table(dips=dips)
    table.write_pit(cells)
    table.press(225, GREEN)
    assert not table.status.is_light_on
    table.press(133, GREEN)
    assert table.status.is_light_on
    table.press(133, RED)
    assert not table.status.is_light_on


@pytest.mark.parametrize(
    ("dips", "cells"),
    [((), {0x4F: 0x5A, 0x5F: 0xF0, 0x6F: 0x89}), ((2,), {0xCF: 0x03, 0xDF: 0x8C, 0xEF: 0x03})],
    ids=["DCC", "Motorola"],
)
def test_a_track_has_the_address_colour_and_position_in_its_cells(dips, cells):
    table = quick_table(29, dips=(*dips, 3))
    table.write_pit(cells | {0x7F: 29})
    table.press(240, GREEN)
    table.press(133, GREEN)
    assert table.stays_idle(0.5)
    table.press(133, RED)
    table.finish_move()
    assert table.turntable.position == 30


def test_the_dcc_cells_leave_motorola_alone():
    table = quick_table(dips=(2,))
    table.write_pit({0x04: 0x5B, 0x14: 0xF2, 0x24: 0x89})
    table.press(225, GREEN)
    assert table.status.is_light_on
