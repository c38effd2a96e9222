"""Frames are spelt out from the controller's description."""

import pytest

from host_tests.support.sfr import sealed

BR_50 = "42 52 20 35 30 20 20 20"
SPACES = "20 20 20 20 20 20 20 20"
STATE, FAULT, DIRECTION, TARGET, ACTUAL, LIMIT, UMAX, TBS, TBR, VEHICLE, TRACK, LEADER, FOLLOWED = range(
    2, 15
)


def status(cable, address, *places):
    reply = bytes.fromhex(cable.ask(f"03 {address:02X}")).ljust(18, b"\0")
    return [reply[place] for place in places]


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        (f"0A FF {BR_50} 02 8C 1E 50 14 3C F0 01", None),
        (f"0A 00 {BR_50} 03 8D 8D 8D 65 00 F1 FF", f"0A 01 {BR_50} 02 8C 8C 8C 64 64 F0 F0"),
        (f"0A 05 {BR_50} 00 00 15 00 0F 0F 00 01", f"0A 05 {BR_50} 00 14 14 00 10 10 00 01"),
        (f"0C 00 {BR_50} 8D FF", f"0C 00 {BR_50} 8C FF"),
        ("0E 11 00 1F 7F 81 9D 80 E4 FF", "0E 10 20 20 20 20 20 80 E4 FF"),
    ],
)
def test_a_table_keeps_and_echoes_corrected_values(cable, written, kept):
    kept = kept or written
    assert cable.ask(written) == kept
    read = f"{int(kept[:2], 16) + 1:02X}"
    assert cable.ask(read + kept[2:5]) == read + kept[2:]


def test_a_wrong_check_byte_is_error_1(cable):
    cable.write(sealed("09")[:19] + b"\x08")
    assert cable.read(20)[:2] == b"\x00\x01"


@pytest.mark.parametrize("command", ["00", "04", "07", "10", "FF", "01 01 05", "01 01 04", "01 01 01 01"])
def test_what_is_not_allowed_is_error_2(cable, command):
    assert cable.ask(command) == "00 02"


def test_a_pause_of_more_than_half_a_second_begins_a_new_command(cable):
    cable.write(sealed("09")[:7])
    cable.run(0.5)
    cable.write(sealed("09")[7:])
    assert cable.read(20)[0] == 9
    cable.write(sealed("09")[:7])
    cable.run(0.51)
    assert cable.ask("0F 02") == f"0F 02 {SPACES}"


def test_bytes_between_a_command_and_its_reply_are_ignored(cable):
    cable.write(sealed("09") + sealed("08 01 01"))
    assert len(cable.read(40)) == 20
    assert not cable.controller.is_stopped


@pytest.mark.parametrize(("is_rs232_panel", "count"), [(True, 40), (False, 30)])
def test_it_serves_40_or_30_commands_a_second(cable, is_rs232_panel, count):
    cable.controller.shows_rs232_panel = is_rs232_panel
    cable.ask("09")
    began = cable.controller.now_ms
    for _ in range(count):
        cable.ask("09")
    assert cable.controller.now_ms - began == 1000


def test_driving_sets_only_what_is_enabled_and_corrects_the_ramps(cable):
    assert cable.ask("02 02 00 63 00 63 01 C8 01 07 01 5B 00 63") == "02 02 00 00 00 00 01 C8 01 01 01 5A"
    cable.run(0.1)
    assert status(cable, 2, TARGET, ACTUAL, LIMIT, DIRECTION, TBS, TBR) == [0, 0, 200, 1, 90, 5]


def test_the_speed_ramps_in_steps_of_100_ms_up_to_the_limit_and_down(cable):
    throttle = cable.controller.throttles[1]
    cable.ask("02 01 01 FF 00 00 01 66 00 00 01 01 01 02")
    speeds = []
    for cycle in range(14):
        if cycle == 5:
            cable.controller.answer(sealed("02 01 01 00"))
        cable.run(0.1)
        speeds.append(throttle.actual)
    assert speeds == [26, 51, 77, 102, 102, 90, 77, 64, 51, 39, 26, 13, 0, 0]


def test_selecting_takes_a_cycle_a_state_and_only_then_loads_the_settings(cable):
    cable.ask(f"0A 01 {BR_50} 00 64 00 00 10 10 0A 14")
    cable.run(0.3)
    assert status(cable, 1, UMAX) == [120]
    assert cable.ask("01 01 00 01 01") == "01 01 00 01 01"
    states = []
    for _ in range(3):
        cable.run(0.1)
        states.append(cable.controller.throttles[1].state)
    assert states == [3, 7, 1]
    assert status(cable, 1, UMAX, TBS, TBR, VEHICLE, DIRECTION) == [100, 10, 20, 1, 1]


def test_a_coupled_throttle_follows_and_takes_no_driving_command(cable):
    cable.ask("01 02 01 10 00 01")
    cable.ask("01 03 01 10 00 00")
    cable.ask("02 10 01 50 01 50 00 00 01 01")
    cable.run(0.4)
    assert status(cable, 2, STATE, LEADER, ACTUAL, DIRECTION, VEHICLE) == [2, 16, 80, 1, 16]
    assert status(cable, 3, ACTUAL, DIRECTION) == [80, 0]
    assert status(cable, 16, FOLLOWED) == [128]
    assert cable.ask("03 00") == "03 00 01 7A 7A" + " 01" * 12 + " 81"
    assert cable.ask("02 02 01 00") == "00 02"
    assert cable.ask("01 02 04") == "01 02 04"
    cable.run(0.1)
    assert status(cable, 2, STATE, LEADER) == [1, 16]


def test_a_coupled_throttle_keeps_its_settings_when_the_same_vehicle_is_selected_again(cable):
    cable.ask("01 02 01 01")
    cable.run(0.4)
    cable.ask(f"0A 01 {BR_50} 00 64 00 00 10 10 0A 14")
    cable.ask("01 01 00 01")
    cable.run(0.4)
    assert status(cable, 1, UMAX) + status(cable, 2, UMAX) == [100, 120]


def test_handing_over_sets_the_tracks_limit_and_taking_over_brings_the_vehicle(cable):
    cable.ask(f"0C 09 {SPACES} 28 00")  # a third of the vehicle's 12 V
    cable.ask("01 04 03 09")
    cable.run(0.4)
    assert status(cable, 4, LIMIT, TRACK) == [85, 9]
    assert cable.ask("0D 09").endswith("28 04")
    cable.ask("01 05 02 09")
    cable.run(0.4)
    assert status(cable, 5, VEHICLE, TRACK) == [4, 9]
    assert cable.ask("0D 09").endswith("20 28")


def test_the_stop_by_command_is_independent_of_the_stop_input(cable):
    running = "09 00 00 00" + " 00" * 10 + " 01 01 3D 01"
    stopped = running.replace("09 00 00 00", "09 00 00 01")
    cable.ask("02 01 01 50 01 50")
    cable.ask("08 00 01")
    assert cable.ask("09") == running
    assert cable.ask("08 01 01") == "08 01 01"
    cable.run(0.1)
    assert (cable.ask("09"), status(cable, 1, FAULT, ACTUAL)) == (stopped, [3, 0])
    cable.controller.is_stop_input_closed = True
    cable.ask("08 01 00")
    assert cable.ask("09") == stopped
    cable.controller.is_stop_input_closed = False
    assert cable.ask("09") == running
