import time
from unittest import mock

import pytest

from dsd2010.tools.cli import main
from dsd2010.tools.errors import UserError
from dsd2010.tools.station.orders import parse
from dsd2010.tools.station.words import DCC_IDLE_WORD
from host_tests.support import rail
from host_tests.support.pio import Block, import_driver, runs
from host_tests.tools.fake_pico import FakePico

with mock.patch.object(time, "sleep_ms", create=True):
    driver = import_driver("drivers.selftest.station")

PIN = 2
IDLE = b"\xff\x00\xff"


def play(program, hertz, words, duration_us):
    block = Block()
    block.start(program, set_base=PIN, out_base=PIN).put(*words)
    cycle_us = 1_000_000 // hertz
    samples = block.trace(PIN, duration_us // cycle_us)
    assert 1 not in samples
    return [count * cycle_us for _, count in runs(samples[samples.index(0) :])]


def assert_dcc(text, packets):
    (order,) = parse(text, False, 1)
    expected = [58, 58, *(level for packet in packets for level in rail.dcc_packet_levels(packet))]
    levels = play(driver.dcc_bits, driver.DCC_HZ, [DCC_IDLE_WORD, *order.words], sum(expected) + 200)
    assert levels[: len(expected)] == expected


@pytest.mark.parametrize(("address", "colour"), [(1, "red"), (229, "green"), (2044, "green")])
def test_a_dcc_key_is_on_then_off_and_idle_packets_follow_by_themselves(address, colour):
    on, off = (rail.dcc_accessory(address, colour == "green", is_on) for is_on in (True, False))
    assert_dcc(f"{address} {colour}", [IDLE, on, IDLE, off, IDLE, IDLE])


@pytest.mark.parametrize("packet", ["00 00", "B9 F8 00", "C4 D2 3F 80", "C4 D2 EC 1C 06 E0"])
def test_a_raw_packet_goes_out_as_it_is(packet):
    assert_dcc(f"raw {packet}", [IDLE, bytes.fromhex(packet)])


@pytest.mark.parametrize(("address", "colour"), [(1, "red"), (229, "green"), (320, "red")])
def test_a_motorola_key_is_a_pair_for_on_and_a_pair_for_off(address, colour):
    (order,) = parse(f"{address} {colour}", True, 1)
    on, off = (
        rail.motorola_pair_levels(rail.motorola_bits(address, colour == "green", is_on), gap=gap)[1:-1]
        for is_on, gap in ((True, 663), (False, 741))
    )
    levels = play(driver.motorola_bits, driver.MOTOROLA_HZ, order.words, 14_000)
    assert levels[:-1] == [*on, 4013, *off]


def test_several_keys_are_told_apart_even_where_an_address_looks_like_hex():
    orders = parse("raw b9f8 41 12 RED on, 229 green off raw FF 00 00", False, 1)
    assert [order.text for order in orders] == [
        "DCC B9 F8 41",
        "DCC 12 red on: 83 FE 7D",
        "DCC 229 green off: BA F1 4B",
        "DCC FF 00 00, as it is; its check byte should be FF",
    ]


@pytest.mark.parametrize(
    ("text", "is_motorola", "message"),
    [
        ("229", False, "not a command"),
        ("229 greenish", False, "not a command"),
        ("raw B9 F", False, "2 to 32 bytes"),
        ("raw " + "00" * 33, False, "2 to 32 bytes"),
        ("0 red", False, "1 to 2044"),
        ("2045 red", False, "1 to 2044"),
        ("321 red", True, "1 to 320"),
        ("raw B9 F8 41", True, "are DCC"),
    ],
)
def test_what_cannot_be_sent_is_refused(text, is_motorola, message):
    with pytest.raises(UserError, match=message):
        parse(text, is_motorola, 1)


@pytest.mark.parametrize("option", [("--pin", "25"), ("--copies", "0"), ("--gap", "nan")])
def test_a_bad_option_is_refused_before_any_port_is_opened(option, tmp_path, capsys):
    assert main(["station", "--port", str(tmp_path / "none"), *option]) == 1
    assert f"{option[0]} takes" in capsys.readouterr().err


def test_a_pico_with_a_boards_firmware_is_not_taken_for_the_spare_one(tmp_path, capsys):
    pico = FakePico(tmp_path)
    pico.store({"dsd2010/buehne/pins.mpy": b""})
    assert main(["station", "--port", pico.port, "229", "green"]) == 1
    pico.unplug()
    assert "holds the firmware of buehne" in capsys.readouterr().err
    assert pico.has_restarted
