"""The client repeats the pit's word on alignment, and keeps alive what it holds."""

import pytest

from dsd2010.tools.client import TableError
from dsd2010.tools.client.status import Status
from host_tests.support.panel import is_sounding
from host_tests.tools.client.tables import quick_table


@pytest.mark.parametrize(
    ("reports", "is_aligned"),
    [
        (b"G\x01\x01E\x00\x00", True),
        (b"G\x01\x01E\x20\x00", False),
        (b"G\x01\x01F\x00\x00", False),
        (b"G\x01\x01E\x00\x00F\x40\x00", False),
        (b"E\x00\x00", False),
        (b"G\x01\x00E\x00\x00", False),
        (b"G\x01\x16E\x00\x00", False),
    ],
    ids=["aligned", "astray", "no errors heard", "errors lag", "version unread", "1.0", "original"],
)
def test_only_a_pit_that_can_tell_makes_the_bridge_aligned(reports, is_aligned):
    status = Status()
    for byte in b"XYZ" + reports:
        status.feed(byte)
    assert status.is_aligned is is_aligned


@pytest.mark.parametrize(("errors_01", "is_silent"), [(0x01, True), (0x41, False), (0x40, False)])
def test_either_bit_is_one_e1_but_only_the_first_alone_is_silence(errors_01, is_silent):
    status = Status(errors_01=errors_01)
    assert status.is_bridge_silent is is_silent
    assert [text[:2] for text in status.errors()] == ["E1"]


def test_a_move_that_ends_unaligned_at_its_target_is_an_error_and_the_same_move_mends_it():
    table, client = quick_table()
    client.goto(2, wait=False)
    table.run_until(lambda: not table.status.is_busy, 20)
    table.turntable.angle += 0.5
    table.run(2)
    with pytest.raises(TableError, match="not aligned at position 2"):
        client.wait()
    table.emergency_stop.is_closed = True
    with pytest.raises(TableError, match="did not start"):
        client.goto(2, wait=False)
    table.emergency_stop.is_closed = False
    client.goto(2)
    assert client.snapshot()["is_aligned"]
    assert table.turntable.angle == pytest.approx(7.5, abs=0.2)
    assert client.goto(2) == 2  # now the pit has nothing to do


def test_somebody_else_s_refused_command_does_not_spoil_a_good_move():
    table, client = quick_table()
    client.step(wait=False)
    table.usb.received += bytes.fromhex("c4 09 00 c1 40 42")
    client.wait()
    state = client.snapshot()
    assert (state["position"], state["is_aligned"], state["errors"][0]["code"]) == (2, True, "NOACTIV")


def test_an_e1_that_has_ended_a_move_lasts_until_the_next_one():
    table, client = quick_table()
    client.goto(10, wait=False)
    client.run(0.5)
    table.is_wire_cut = True
    client.run(1.5)
    table.is_wire_cut = False
    client.run(3)
    with pytest.raises(TableError, match=r"E1.*answers again"):
        client.wait()
    client.stop()
    assert [fault["code"] for fault in client.snapshot()["errors"]] == ["E1"]
    client.goto(2)
    assert client.snapshot()["errors"] == []


def test_direct_drive_outlasts_a_sleep_unless_the_program_has_promised_signs_of_life():
    table, client = quick_table()
    client.drive(60, "right")
    client.run(0.5)
    table.run(2)
    assert table.turntable.duty
    client.keep_alive()
    client.run(2)
    assert table.turntable.duty
    table.run(1.2)
    assert not table.turntable.duty


def test_a_horn_lasts_while_the_client_runs():
    table, client = quick_table()
    client.horn(True)
    client.run(11)
    assert is_sounding(table)
