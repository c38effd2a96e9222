import pytest

from host_tests.support import rail
from host_tests.support.pit import GO, GREEN, LEFT, LEFT_BIT, RED, quick_table


def test_228_green_is_left_and_red_is_right(protocol):
    table = quick_table(dips=protocol)
    assert not table.status.flags_01 & LEFT_BIT
    table.press(228, GREEN)
    assert table.status.flags_01 & LEFT_BIT
    table.press(228, RED)
    assert not table.status.flags_01 & LEFT_BIT
    assert table.stays_idle(0.5)


@pytest.mark.parametrize(
    ("colour", "track", "angle"), [(RED, 4, 22.5), (GREEN, 2, 7.5)], ids=["right", "left"]
)
def test_a_track_26_ms_after_the_direction_goes_that_way(protocol, colour, track, angle):
    table = quick_table(3, dips=protocol)
    table.send("C1 00 02" if colour else LEFT)
    levels = rail.motorola_levels if protocol else rail.dcc_levels
    direction = levels(228, colour) * 2
    table.play([*direction, max(26_000 - sum(direction), 100), *levels(*rail.track_key(track)) * 2])
    table.finish_move()
    assert table.turntable.angle == pytest.approx(angle, abs=0.5)


def test_a_direction_given_during_a_move_is_for_the_next(table):
    table.send("C4 03 00", GO, wait=0.01)
    table.send(LEFT)
    assert not table.status.flags_01 & LEFT_BIT
    table.finish_move()
    assert table.turntable.angle == pytest.approx(15, abs=0.5)
    assert table.status.flags_01 & LEFT_BIT


@pytest.mark.parametrize(
    ("given", "cell", "angle"),
    [("C1 02 02", 0xC3, 22.5), ("C1 00 02", 0x81, 7.5), ("C1 02 02", 0x41, 7.5)],
    ids=["fixed right", "fixed left", "bit 6 alone"],
)
def test_a_position_cell_with_bit_7_fixes_the_direction_and_bit_6_is_right(given, cell, angle):
    table = quick_table(3, dips=(3,))
    table.write_pit({0x38: cell})
    table.send(given)
    table.press(229, RED)
    table.finish_move()
    assert table.turntable.angle == pytest.approx(angle, abs=0.5)
