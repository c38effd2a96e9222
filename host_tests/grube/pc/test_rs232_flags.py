"""4.2.3.1 to 4.2.3.3."""

from host_tests.support.pit import GO


def last_flags_03(table):
    return table.values_sent("A2")[-1]


def test_c1_takes_only_the_flags_in_its_filter(table):
    table.send("C4 02 00", "C1 7F 02")
    assert table.status.flags_01 == 0x02
    table.send("C1 01 01")
    assert table.status.flags_01 == 0x03
    table.send("C1 00 00", "C1 00 02")
    assert table.status.flags_01 == 0x01
    assert table.stays_idle(0.5)


def test_c1_cannot_move_the_dip_switches(table):
    table.send("C1 1C 1C")
    assert table.status.flags_01 == 0


def test_one_c1_sets_direction_and_go_together(table):
    table.send("C4 30 00", "C1 42 42")
    table.finish_move()
    assert (table.turntable.position, round(table.turntable.angle / 7.5)) == (48, -1)


def test_c2_takes_only_the_flags_in_its_filter_and_passes_them_to_the_bridge(table):
    table.send("C2 7F 09")
    assert last_flags_03(table) == 0x09
    table.send("C2 02 03")
    assert last_flags_03(table) == 0x0A


def test_the_third_byte_of_c4_is_ignored(table):
    table.send("C4 02 11", wait=0.5)
    assert (table.status.target, table.status.position) == (2, 1)
    table.send(GO)
    table.finish_move()
    assert table.turntable.position == 2


def test_a_command_may_come_with_the_pauses_of_a_display_board(table):
    for byte in ("C1", "01", "01"):
        table.send(byte, wait=0.005)
    table.run(0.1)
    assert table.status.is_light_on
