"""The Hall sensor (3.3). The magnet is at the model's position 1."""

from host_tests.support.bridge import E4, HALL, LEFT, UNKNOWN, table_with


def with_magnet(**options):
    table = table_with(**options)
    table.turntable.has_magnet = True
    table.run(0.3)
    return table


def test_f_hall_is_set_over_the_magnet_only():
    table = with_magnet()
    assert table.status.flags_02 == HALL
    table.move(2)
    assert not table.status.flags_02 & HALL


def test_a_wrong_count_is_mended_on_the_way_and_the_move_ends_at_the_true_target():
    table = with_magnet(position=47, PP=9)
    table.move(3)
    assert table.has_arrived_at(3)


def test_a_bridge_that_meets_its_target_by_surprise_comes_back_to_it():
    table = with_magnet(position=4, PP=9)
    table.move(1, LEFT)
    assert table.has_arrived_at(1)
    assert abs(table.turntable.angle) < 0.15


def test_a_supposed_target_that_turns_out_to_be_position_1_is_passed():
    table = with_magnet(position=48, PP=1)
    table.move(3)
    assert table.has_arrived_at(3)


def test_direct_drive_over_the_magnet_finds_a_lost_position():
    table = with_magnet(position=47)
    table.start(5)
    table.reach(9)
    table.restart_bridge()
    table.settle()
    assert table.status.errors_02 == UNKNOWN
    table.drive(100)
    table.reach_angle(362)
    table.halt()
    table.move(2)
    assert table.has_arrived_at(2)


def test_a_sensor_that_is_always_low_names_no_mark():
    table = table_with(position=10)
    table.bridge._travel.hall.value = lambda: 0
    table.move(13)
    assert table.has_arrived_at(13)


def test_a_target_beyond_the_real_marks_ends_with_e4_instead_of_turning_for_ever():
    table = with_magnet(position=47, dips=[1], AP=60)
    table.write_pit({0x30: 60})
    table.move(55)
    assert (table.status.errors_02, table.aspect) == (E4 | UNKNOWN, "red")
