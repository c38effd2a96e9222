"""Direct drive, horn and hooter end with their sender; short contacts and stops are not lost."""

import pytest

from host_tests.support.pit import STOP

HORN, HOOTER, DRIVE = "C2 01 01", "C2 02 02", "A0 46 81"
SIGN_OF_LIFE = "F1 75 00"
STOPPED = 0xF5


def usb(table, *commands):
    table.usb.received += bytes.fromhex(" ".join(commands))


def is_on(table):
    """The motor, the horn or the hooter."""
    functions = [word[3] for word in table.sound.sent if len(word) == 4]
    return bool(table.turntable.duty or (functions and functions[-1] & 0x06))


each = pytest.mark.parametrize("command", [HORN, HOOTER, DRIVE], ids=["horn", "hooter", "drive"])


@each
def test_what_usb_began_ends_when_nobody_takes_its_reports(fast, command):
    usb(fast, command)
    fast.run(2)
    assert is_on(fast)
    fast.usb.is_full = True
    fast.run(1.1)
    assert not is_on(fast)


@each
def test_what_rs232_began_does_not_end_with_usb(fast, command):
    usb(fast, command)
    fast.run(0.1)
    fast.send(command)
    fast.usb.is_full = True
    fast.run(2)
    assert is_on(fast)


@each
def test_a_sender_that_gave_signs_of_life_is_gone_a_second_after_the_last(fast, command):
    fast.send(command)
    for _ in range(4):
        fast.send(SIGN_OF_LIFE, wait=0.8)
    assert is_on(fast)
    fast.run(0.3)
    assert not is_on(fast)
    fast.send(command, wait=2.5)
    assert is_on(fast)


def test_a_silent_port_keeps_the_horn_for_ten_seconds(fast):
    fast.send(HORN, wait=9.8)
    assert is_on(fast)
    fast.run(0.4)
    assert not is_on(fast)


def test_the_bridge_ends_the_horn_when_the_pit_is_gone(table):
    table.send(HORN, wait=0.4)
    assert is_on(table)
    table.is_wire_cut = True
    table.run(1.1)
    assert not is_on(table)


@pytest.mark.parametrize("source", ["PC", "emergency stop"])
def test_a_stop_at_rest_shows_in_cell_stopped_until_that_is_written(fast, source):
    fast.send(DRIVE, "A0 00 80")
    assert fast.read_pit([STOPPED]) == [0xFF]
    fast.run(0.5)
    if source == "PC":
        usb(fast, STOP)
    fast.emergency_stop.is_closed = source != "PC"
    fast.run(0.02)
    fast.emergency_stop.is_closed = False
    assert fast.read_pit([STOPPED]) == [1]
    fast.write_pit({STOPPED: 0xFF})
    assert fast.read_pit([STOPPED]) == [0xFF]


def contact_was_heard(table, pulse):
    """On S88, RS232 and USB, after `pulse` has closed and opened contact 1."""
    table.s88.load()
    table.s88.reset()
    table.usb_out.clear()
    first = len(table.serial_out)
    pulse()
    table.run(0.3)
    rs232 = bytes(byte for _, byte in table.serial_out[first:])
    return table.s88.load()[0] == 0x10, b"F\x00\x10" in rs232, b"F\x00\x10" in bytes(table.usb_out)


@pytest.mark.parametrize("stall_ms", [45, 400])
def test_a_short_contact_during_a_flash_write_of_the_pit_reaches_every_port(table, stall_ms):
    def pulse():
        table.contacts[0].close()
        table.stall(table.pit, 0.01)
        table.contacts[0].open()
        table.stall(table.pit, (stall_ms - 10) / 1000)

    table.run(0.3)
    for _ in range(5):
        assert contact_was_heard(table, pulse) == (True, True, True)
        table.run(0.013)


def test_no_short_contact_is_lost_between_two_frames(table):
    def pulse():
        table.contacts[0].close()
        table.run(0.005)
        table.contacts[0].open()

    table.run(0.3)
    for phase_ms in range(12):
        table.run(phase_ms * 0.007)
        assert contact_was_heard(table, pulse) == (True, True, True)
