"""2.6.3.1, S88's latches, and the cells PG1, ZERO_BASED and BINARY."""

import pytest

from host_tests.support.pit import GO, quick_table


def pulse_contact_1(table):
    table.contacts[0].close()
    table.run(0.15)
    table.contacts[0].open()
    table.run(0.2)


def read_s88(table):
    data = table.s88.load()
    table.s88.reset()
    table.run(0.01)
    return data


@pytest.mark.parametrize(
    ("cells", "text"),
    [
        ({}, "80 30 12 00"),
        ({0xB5: 1}, "80 1E 0C 00"),
        ({0xB4: 1}, "80 29 11 00"),
        ({0xB4: 1, 0xB5: 1}, "80 1D 0B 00"),
    ],
    ids=["BCD", "binary", "0-based", "both"],
)
def test_the_bytes_are_status_position_target_and_errors(cells, text):
    table = quick_table(30)
    table.send("C4 4C 00")  # the endless bit is no part of the number
    table.write_pit(cells)
    assert table.feedback.data == read_s88(table) == bytes.fromhex(text)


@pytest.mark.parametrize(("contact", "bit"), [(0, 0x10), (1, 0x08), (2, 0x04)])
def test_the_contacts_are_bits_4_to_2(table, contact, bit):
    table.contacts[contact].close()
    table.run(0.2)
    assert table.feedback.data[0] == bit


def test_hall_active_and_turning_are_bits_1_0_and_5(fast):
    fast.turntable.has_magnet = True
    fast.run(0.1)
    assert fast.feedback.data[0] == 0x02
    fast.start_long_move()
    assert fast.feedback.data[0] == 0x21


def test_the_error_byte_has_the_bridges_faults_and_in_bit_7_its_silence(fast):
    fast.turntable.is_jammed = True
    fast.send("C4 02 00", GO, wait=3.5)
    assert fast.feedback.data[3] == 0x08
    fast.is_wire_cut = True
    fast.run(1.3)
    assert fast.feedback.data[3] == 0x88


def test_an_unknown_position_is_not_shown_as_silence(fast):
    fast.start_long_move()
    fast.restart_bridge()
    fast.run(0.5)
    assert (fast.status.errors_02, fast.feedback.data[3]) == (0x80, 0)


@pytest.mark.parametrize("bit", range(8))
def test_pg1_inverts_the_bridges_flags_as_they_are_shown(fast, bit):
    fast.write_pit({0x31: 1 << bit})
    assert (fast.status.flags_02, fast.feedback.data[0]) == (1 << bit, 1 << bit & 0x7F)


def test_pg1_does_not_mislead_the_pit_itself(fast):
    fast.write_pit({0x31: 0xFF})
    fast.send("C4 02 00", GO)
    fast.run_until(lambda: not fast.status.flags_01 & 0x40, 10)
    fast.run(0.1)
    assert (fast.turntable.position, fast.status.errors_01) == (2, 0)


def test_zero_based_counts_from_0_on_rs232_but_not_on_the_wire(fast):
    fast.write_pit({0xB4: 1})
    assert (fast.status.position, fast.status.target) == (0, 0)
    fast.send("C4 30 00", GO)
    assert fast.stays_idle(0.2)
    fast.send("C4 2F 00", GO)
    assert (fast.started_for(), fast.values_sent("A1")[-1]) == (47, 48)


def test_s88_holds_a_short_contact_until_it_has_been_read(table):
    pulse_contact_1(table)
    assert [read_s88(table)[0] for _ in range(2)] == [0x10, 0]


def test_s88_holds_it_through_a_load_without_reset_and_a_reset_without_load(fast):
    pulse_contact_1(fast)
    fast.s88.reset()
    fast.run(0.01)
    assert fast.s88.load()[0] == 0x10
    fast.run(0.01)
    assert [read_s88(fast)[0] for _ in range(2)] == [0x10, 0]


def test_s88_shows_a_contact_for_as_long_as_it_is_closed(fast):
    fast.contacts[0].close()
    fast.run(0.1)
    assert [read_s88(fast)[0] for _ in range(3)] == [0x10] * 3


def test_s88_does_not_latch_numbers(fast):
    fast.send("C4 07 00")
    fast.send("C4 08 00")
    assert read_s88(fast)[2] == 0x08
