"""4.2.1 and 4.2.2."""

import itertools

import pytest

from host_tests.support.pit import GO, LIGHT_ON, Table, quick_table

BYTE_US = 1042


def latest(table, letter):
    return [info for info in table.infos(0.15) if info.startswith(letter)][-1]


def test_the_cycle_is_sync_flags_errors_location_analog():
    infos = Table().infos(1)
    assert bytes(info[0] for info in infos[:50]) == b"XFELA" * 10
    assert set(infos[::5]) == {b"XYZ"}


@pytest.mark.parametrize("first_tick", [0, 2**30 - 500], ids=["plain", "across the wrap"])
def test_pauses_are_2_ms_between_bytes_and_5_ms_between_infos_even_under_load(first_tick):
    table = Table(first_tick=first_tick)
    table.send("C4 02 00", GO, "F0 30 00 90 03 00" * 20, wait=1)
    times = [at_us for at_us, _ in table.serial_out]
    pauses = [later - earlier - BYTE_US for earlier, later in itertools.pairwise(times)]
    assert pauses == pytest.approx(([2000, 2000, 5000] * len(pauses))[: len(pauses)], abs=100)


def test_a_changed_f_info_goes_out_next_wherever_the_cycle_is(table):
    for step in range(10):
        light = 1 - step % 2
        table.run(0.02 + 0.007 * step)
        table.send(f"C1 {light:02X} 01", wait=0)
        # The pit looks at its port every few milliseconds, so one other info may yet begin.
        assert bytes((0x46, light, 0)) in table.infos(0.04)[:2]


def test_the_cycle_goes_on_between_replies(table):
    table.send("F0 30 00" * 30, wait=0)
    letters = bytes(info[0] for info in table.infos(0.4))
    assert letters.count(b"G") > 10
    assert letters.replace(b"G", b"") in b"XFELA" * 10
    assert b"XFELA" in letters.replace(b"G", b"")


@pytest.mark.parametrize(
    ("dips", "flags"), [((), 0), ((1,), 0x04), ((2,), 0x08), ((3,), 0x10), ((1, 2, 3), 0x1C)]
)
def test_info_f_shows_the_dip_switches(dips, flags):
    assert latest(quick_table(dips=dips), b"F") == bytes((0x46, flags, 0))


@pytest.mark.parametrize(
    ("dips", "position", "flag"), [((), 24, 0), ((), 25, 0x80), ((1,), 12, 0), ((1,), 13, 0x80)]
)
def test_info_f_shows_the_second_half(dips, position, flag):
    assert latest(quick_table(position, dips=dips), b"F")[1] & 0x80 == flag


def test_info_f_shows_active_turning_and_half_a_second_of_done(table):
    table.send("C4 02 00", GO, wait=0)
    flags = [info[2] for info in table.infos(7) if info.startswith(b"F")]
    assert [flag for flag, _ in itertools.groupby(flag & 0x21 for flag in [0, *flags])] == [0, 1, 0x21, 1, 0]
    table.send("C4 03 00", GO)
    table.run_until(lambda: table.status.is_done, 10)
    table.run(0.5)
    assert table.status.is_done


def test_info_e_shows_a_received_command_for_a_while(table):
    assert latest(table, b"E") == b"E\x00\x00"
    table.send(LIGHT_ON, wait=0)
    assert latest(table, b"E") == b"E\x04\x00"
    table.run(1)
    assert latest(table, b"E") == b"E\x00\x00"


def test_info_e_passes_on_the_errors_of_the_bridge(table):
    table.turntable.is_jammed = True
    table.send("C4 02 00", GO, wait=4)
    assert latest(table, b"E") == b"E\x20\x08"


def test_info_l_has_target_then_position_both_from_1():
    table = quick_table(48)
    table.send("C4 01 00")
    assert latest(table, b"L") == b"L\x01\x30"


def test_info_a_has_sensor_then_current_as_the_bridge_sent_them(table):
    table.send("C4 09 00", GO, wait=3)
    infos = [info for info in table.infos(2) if info.startswith(b"A")]
    assert {info[1] for info in infos} <= set(table.values_sent("44"))
    assert {info[2] for info in infos} <= set(table.values_sent("33"))
    assert max(info[1] for info in infos) > 200  # dark is 4.5 V
    assert min(info[2] for info in infos) > 0


def test_cells_dbg_and_dbg2_put_counters_into_info_a(table):
    table.write_pit({0x80: 0x0C, 0x81: 0x0D})  # unknown commands, stray bytes
    table.send("D0 01 02")
    assert latest(table, b"A") == b"A\x01\x02"


@pytest.mark.parametrize(
    ("request_", "reply"), [("F1 10 00", b"G\x90\xaa"), ("90 03 00", b"H\x03\xaa")], ids=["G", "H"]
)
def test_a_cell_request_gets_one_reply_with_all_eight_bits(table, request_, reply):
    table.send(request_, wait=0)
    assert [info for info in table.infos(0.6) if info[0] in b"GHO"] == [reply]
