import itertools
import re

import pytest

from dsd2010.grube import pins
from dsd2010.tools.bench.chip import Chip
from dsd2010.tools.bench.probes import PinRecorder
from host_tests.support import rail
from host_tests.support.usb_command import UsbCommand

pytestmark = pytest.mark.chip


def levels_of(recorder, nominal):
    """From the first time that the pin is pulled low. The emulated PIO loses a µs now and then."""
    assert not recorder.times_of(1)
    times = [time for time, _ in recorder.changes[1:]]
    levels = [round(end - start) for start, end in itertools.pairwise(times)]
    return [next((each for each in nominal if abs(each - level) <= 1), level) for level in levels]


def as_text(levels):
    return "".join(f"{level}," for level in levels)


def test_dcc_keys_and_raw_packets_go_out_between_idle_packets_without_a_gap(image):
    chip = Chip(image, {})
    recorder = PinRecorder(chip, pins.TRACK)
    raw = rail.with_check(*bytes.fromhex("C4 D2 EC 1C 06"))
    keys = ("229", "green", "raw", raw.hex(), "--copies", "2", "--gap", "0")
    with UsbCommand(chip, "station", *keys) as station:
        assert station.finish() == 0, station.output
    chip.run_to(chip.now_us + 20_000)

    def packet(data):
        return as_text(rail.dcc_packet_levels(data))

    idle = packet(b"\xff\x00\xff")
    on, off = (packet(rail.dcc_accessory(229, True, is_on)) for is_on in (True, False))
    expected = f"58,58,({idle})+({on}{idle}){{2}}({off}{idle}){{2}}({idle})*({packet(raw)}{idle}){{2}}"
    assert re.match(expected, as_text(levels_of(recorder, (58, 100))))
    assert chip.files() == {}


def test_typed_motorola_keys_go_out_and_a_typing_error_does_not_end_the_session(image):
    chip = Chip(image, {})
    recorder = PinRecorder(chip, 15)
    with UsbCommand(chip, "station", "--motorola", "--pin", "15", "--copies", "1") as station:
        station.type("229 blue\n226 red on")
        assert station.finish() == 0, station.output
    chip.run_to(chip.now_us + 10_000)
    assert "not sent: '229 blue'" in station.output
    expected = rail.motorola_pair_levels(rail.motorola_bits(226, False), gap=663)[1:-1]
    assert levels_of(recorder, set(expected)) == expected
