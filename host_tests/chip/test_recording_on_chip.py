import pytest

from host_tests.support.captures import capture_levels, listed_packets, needs_captures

pytestmark = [pytest.mark.chip, pytest.mark.long, needs_captures]

LIGHT_AT_133 = {0x04: 0x5B, 0x14: 0xF2, 0x24: 0x89}
KEYS = {bytes.fromhex("A2 F8 5A"): False, bytes.fromhex("A2 F9 5B"): True}


def test_recorded_key_presses_switch_the_light_of_the_emulated_pit(bench):
    table = bench(pit=LIGHT_AT_133, bridge=None)
    table.run_until(lambda: table.status.is_heard, 2)
    table.send_serial(bytes.fromhex("C1 01 01"))  # the first key in the recording switches it off
    table.run_until(lambda: table.status.is_light_on, 0.1)
    began_us = table.now_us
    table.send_rail(capture_levels("decoder_133"))

    switched = []
    for packet in listed_packets("decoder_133"):
        wanted = KEYS.get(packet.data)
        if wanted is not None and wanted not in switched[-1:]:
            table.run((began_us + packet.start_us - table.now_us) / 1e6)
            assert table.status.is_light_on != wanted
            table.run_until(lambda wanted=wanted: table.status.is_light_on == wanted, 0.1)
            switched.append(wanted)
    table.run(0.3)
    assert switched == [False, True, False]
    assert not table.status.is_light_on
