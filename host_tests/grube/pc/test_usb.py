"""The PC protocol on the USB port, beside RS232."""

import pytest

from host_tests.support.pit import GO, LIGHT_ON, RS232_OK, quick_table


def send(table, text, wait=0.15):
    table.usb.received += bytes.fromhex(text)
    table.run(wait)


def infos(table):
    """Those since the last call."""
    data = bytes(table.usb_out)
    table.usb_out.clear()
    return [data[at : at + 3] for at in range(0, len(data), 3)]


def replies(found):
    return [info for info in found if info[0] in b"GH"]


def test_usb_sends_the_same_cycle(fast):
    infos(fast)
    fast.run(0.3)
    found = infos(fast)
    assert b"XFELA" * 3 in bytes(info[0] for info in found)
    assert {b"XYZ", b"F\0\0", b"E\0\0", b"L\1\1"} < set(found)


def test_a_move_asked_for_on_usb_is_seen_and_stopped_on_rs232(fast):
    send(fast, f"C4 09 00 {GO}")
    assert fast.started_for() == 9
    fast.send("C1 00 40")
    fast.finish_move()
    assert fast.turntable.position <= 2


def test_replies_go_to_the_port_that_asked(table):
    table.send("F0 32 00 90 04 00", wait=0)
    send(table, "F0 30 00 90 03 00", wait=0)
    assert replies(table.infos(0.6)) == [b"G\x32\x01", b"H\x04\x96"]
    assert replies(infos(table)) == [b"G\x30\x18", b"H\x03\xaa"]


def test_half_commands_on_the_two_ports_do_not_mix(fast):
    send(fast, "C4 05", wait=0.02)
    fast.send("C1 01", wait=0.02)
    send(fast, "00", wait=0.02)
    fast.send("01")
    assert (fast.status.target, fast.status.is_light_on) == (5, True)


def test_each_port_has_its_own_error_flags(fast):
    fast.send(LIGHT_ON, wait=0)
    send(fast, "55")
    assert fast.status.errors_01 == RS232_OK
    assert [info for info in infos(fast) if info[0] == ord("E")][-1] == b"E\x02\x00"


def test_byte_3_is_data(fast):
    send(fast, "E0 03 03 E0 0D 03 E0 03 0D C4 03 03")
    assert (fast.read_pit([0x03, 0x0D]), fast.status.target) == ([0x0D, 0x03], 3)


def test_a_burst_of_commands_is_taken_whole(fast):
    send(fast, "F0 30 00" * 100, wait=2.6)
    assert replies(infos(fast)) == [b"G\x30\x18"] * 100


def test_a_full_port_stalls_nothing_and_loses_no_byte(fast):
    fast.usb.is_full = True
    send(fast, f"F0 30 00 {LIGHT_ON}", wait=0.5)
    assert fast.status.is_light_on
    fast.usb.is_full = False
    fast.run(0.2)
    found = infos(fast)
    assert {info[0] for info in found} == set(b"XFELAG")


def echo(table, seconds):
    for _ in range(round(seconds * 1000)):
        table.usb.received += bytes(table.usb_out)
        table.usb_out.clear()
        table.run(0.001)


@pytest.mark.parametrize("skipped", range(15))
def test_an_echo_of_the_reports_is_not_obeyed_wherever_it_begins(skipped):
    table = quick_table(25)
    table.write_pit({0x32: 0x00})
    table.send("C1 00 20", wait=0.3)  # F 80 00 E would write the bridge's cell 0
    backlog = bytes(table.usb_out)[-90 + skipped :]
    table.usb_out.clear()
    table.usb.received += backlog
    echo(table, 0.5)
    assert (table.pit_counts(), table.bridge_counts()) == ({}, {})


def test_the_port_listens_again_soon_after_the_echo_ends(fast):
    echo(fast, 0.2)
    fast.run(0.3)
    send(fast, LIGHT_ON)
    assert fast.status.is_light_on


@pytest.mark.parametrize("text", ["0D 03 0D 01", "0D 03 03 0D 01", "C4 0D 03 0D 01"])
def test_enter_ctrl_c_enter_as_mpremote_sends_ends_the_firmware(fast, text):
    echo(fast, 0.1)
    with pytest.raises(KeyboardInterrupt):
        send(fast, text)


def test_rs232_is_no_way_to_the_prompt(fast):
    fast.send("0D 03 0D 01", LIGHT_ON)
    assert fast.status.is_light_on
