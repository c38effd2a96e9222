"""The feedback contacts (3.6)."""

import pytest

from host_tests.support.bridge import changes, table_with


def flags_seen(table):
    return changes(each.flags for each in table.log)


@pytest.mark.parametrize(("index", "flag"), [(0, 0x10), (1, 0x08), (2, 0x04)])
def test_each_contact_has_its_flag(index, flag):
    table = table_with()
    table.contacts[index].close()
    table.run(0.3)
    table.contacts[index].open()
    table.run(0.3)
    assert flags_seen(table) == [0, flag, 0]


@pytest.mark.parametrize(
    ("share", "on_ms", "off_ms"),
    [(1, 8, 2), (1, 8, 12), (0.45, 5, 1)],
    ids=["50 Hz", "half a wave of 50 Hz", "rail with cutouts"],
)
def test_an_alternating_voltage_is_one_steady_contact(share, on_ms, off_ms):
    table = table_with(PB2=0x01)
    for _ in range(50):
        table.contacts[0].close(share)
        table.run(on_ms / 1000)
        table.contacts[0].open()
        table.run(off_ms / 1000)
    assert flags_seen(table) == [0, 0x10]
    assert changes(each.sound[3] for each in table.log) == [0, 0x02]


def test_a_contact_is_held_for_25_ms():
    table = table_with()
    table.contacts[0].close()
    table.run(0.1)
    table.contacts[0].open()
    table.run(0.024)
    assert table.bridge._contacts.closed
    table.run(0.01)
    assert not table.bridge._contacts.closed


def test_spikes_far_apart_do_not_add_up():
    table = table_with()
    for _ in range(20):
        table.contacts[0].close()
        table.run(0.001)
        table.contacts[0].open()
        table.run(0.04)
    assert flags_seen(table) == [0]


def test_as_outputs_they_show_active_turning_and_horn():
    table = table_with(PB2=0x87)
    table.start(2)
    pulled = []
    for state in (3, 5, 9, 11, 15, 0):
        table.reach(state)
        table.run(0.03)
        pulled.append("".join(str(int(contact.is_pulled)) for contact in table.contacts))
    assert pulled == ["100", "101", "110", "100", "101", "000"]
    assert not any(each.flags & 0x1C for each in table.log)


def test_outputs_that_become_inputs_again_let_go_and_read_open():
    table = table_with(PB2=0x80)
    table.send("C2 01 01", wait=0.4)
    assert table.contacts[2].is_pulled
    table.set(PB2=0)
    table.run(0.3)
    assert (table.contacts[2].is_pulled, flags_seen(table)) == (False, [0])
