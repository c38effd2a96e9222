"""4.2.3.8."""

import pytest

from host_tests.support.pit import GO


@pytest.mark.parametrize(("third", "sign"), [("81", 1), ("01", 1), ("83", -1), ("03", -1)])
def test_the_motor_runs_at_the_given_power_until_told_to_stand(table, third, sign):
    table.send(f"A0 50 {third}", wait=1.2)
    assert table.values_sent("A7")[-1] == 0xD0
    assert table.turntable.duty == pytest.approx(0x50 / 127)
    assert table.turntable.angle * sign > 0.5
    table.send("A0 50 80")
    assert table.turntable.duty == 0
    assert table.values_sent("A7")[-1] == 0
    assert table.read_bridge([0x00, 0x01, 0x50]) == [table.status.position - 1, 126, 0xFF]
    assert not table.values_sent("C1")


def test_the_power_can_change_under_way(table):
    table.send("A0 50 81", wait=1)
    table.send("A0 7F 81")
    assert table.turntable.duty == 1


def test_reversing_never_switches_the_relay_under_power(table):
    table.send("A0 50 81", wait=1.2)
    angle = table.turntable.angle
    table.send("A0 50 83", wait=3)
    assert table.turntable.angle < angle
    assert table.turntable.relay_switches_under_power == 0


def test_bit_2_asks_for_load_control(documented):
    table = documented
    table.send("A0 50 85", wait=0.5)
    sent = table.sent_by("pit")
    assert sent.index("A2 10 B2") < sent.index("A7 D0 77")


def test_direct_drive_during_a_move_is_refused(table):
    table.send("C4 03 00", GO)
    table.run_until(lambda: table.status.is_turning, 3)
    table.send("A0 7F 87", "A0 00 80")
    table.finish_move()
    assert (table.turntable.position, table.pit_counts()) == (3, {"REFUSED": 1})
    assert set(table.values_sent("A2")) == {0}
    assert not any(table.values_sent("A7"))


def test_bit_2_goes_with_the_power_on_the_fast_wire(fast):
    fast.send("A0 50 85", wait=0.5)
    assert {frame[9:14] for frame in fast.sent_by("pit") if frame[12:14] == "D0"} == {"10 D0"}


def test_a_restart_of_the_pit_ends_direct_drive(table):
    table.send("A0 50 81", wait=1)
    assert table.turntable.duty
    table.restart_pit()
    table.run(0.6)
    assert table.turntable.duty == 0


def test_clearing_go_ends_direct_drive_at_once(table):
    table.send("A0 50 81", wait=1)
    assert table.turntable.duty
    table.send("C1 00 40")
    assert table.turntable.duty == 0
