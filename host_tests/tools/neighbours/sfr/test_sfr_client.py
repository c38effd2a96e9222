import itertools

import pytest

from dsd2010.tools.client.interlock import interlock_words
from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.sfr.client import ErrorReply, NoReplyError
from dsd2010.tools.neighbours.sfr.messages import ControllerStatus, Drive, Function, Summary
from dsd2010.tools.neighbours.sfr.tables import THROTTLE_NAMES, TRACKS, VEHICLES, Entry
from host_tests.support.sfr import sealed

KOEF = Entry(
    "Köf 5€",
    {
        "mode": 2,
        "max_volts": 120,
        "start_volts": 30,
        "pulse_volts": 80,
        "frequency_a_hz": 20,
        "frequency_b_hz": 60,
        "acceleration_s": 10,
        "braking_s": 240,
    },
)


def first(alter):
    """Changes only the first reply."""
    changes = [alter]
    return lambda reply: changes.pop()(reply) if changes else reply


@pytest.mark.parametrize(
    ("call", "frame"),
    [
        (lambda client: client.control(2, Function.SELECT, 200, 1), "01 02 00 C8 01"),
        (lambda client: client.control(2, Function.COUPLE, 16, 1), "01 02 01 10 01 00"),
        (lambda client: client.control(2, Function.COUPLE, 16, None), "01 02 01 10 00 01"),
        (lambda client: client.control(2, Function.TAKE_OVER, 7), "01 02 02 07 00"),
        (lambda client: client.control(2, Function.HAND_OVER, 7), "01 02 03 07 00"),
        (lambda client: client.drive(3, Drive(9, 8, 7, 1, 6, 5)), "02 03 0109 0108 0107 0101 0106 0105"),
        (lambda client: client.drive(3, Drive(limit=0)), "02 03 0000 0000 0100"),
        (lambda client: client.status(16), "03 10"),
        (lambda client: client.summaries(), "03 00"),
        (lambda client: client.set_stop(True), "08 01 01"),
        (lambda client: client.set_stop(False), "08 01 00"),
        (lambda client: client.controller_status(), "09"),
        (lambda client: client.write(VEHICLES, 1, KOEF), "0A 01 4BF6662035802020 02 78 1E 50 14 3C 0A F0"),
        (lambda client: client.read(VEHICLES, 255), "0B FF"),
        (
            lambda client: client.write(TRACKS, 0, Entry("A", {"volts": 9, "vehicle": 4})),
            "0C 00 4120202020202020 09 04",
        ),
        (lambda client: client.read(TRACKS, 0), "0D 00"),
        (lambda client: client.write(THROTTLE_NAMES, 1, Entry("B", {})), "0E 01 4220202020202020"),
        (lambda client: client.read(THROTTLE_NAMES, 1), "0F 01"),
    ],
)
def test_each_command_has_the_documented_frame(cable, call, frame):
    call(cable.client())
    assert [sent for _, sent in cable.sent] == [sealed(frame)]


def test_replies_are_read_by_the_documented_places(cable):
    client = cable.client()
    cable.alter = lambda _: sealed("03 05 02 04 01 64 32 C8 78 0A 14 07 09 10 80 01 4A 01")
    status = client.status(5)
    assert (status.state, status.fault, status.direction) == (2, 4, 1)
    assert (status.target, status.actual, status.limit, status.max_decivolts) == (100, 50, 200, 120)
    assert (status.acceleration_s, status.braking_s, status.vehicle, status.track) == (10, 20, 7, 9)
    assert (status.leader, status.followed, status.major_version, status.minor_version) == (16, 128, 1, 74)
    cable.alter = lambda _: sealed("03 00 81 7A 02")
    assert list(client.summaries().values())[:4] == [
        Summary(1, None, True),
        Summary(2, 16, False),
        Summary(2, 1, False),
        Summary(0, None, False),
    ]
    cable.alter = lambda _: sealed("09 AA AA 01" + " AA" * 10 + " 00 01 3D 01")
    assert client.controller_status() == ControllerStatus(True, 8, 1, 61, 1)


def test_corrected_values_come_back(cable):
    client = cable.client()
    assert client.drive(1, Drive(braking_s=200)) == Drive(braking_s=90)
    assert client.write(VEHICLES, 1, Entry(KOEF.name, KOEF.values | {"braking_s": 255})) == KOEF
    assert client.control(1, Function.COUPLE, 99, None) == (16, None)


def test_a_number_that_the_controller_would_correct_is_not_sent(cable):
    with pytest.raises(UserError, match="no vehicle 0"):
        cable.client().write(VEHICLES, 0, KOEF)
    assert cable.sent == []


@pytest.mark.parametrize("rate", [10, 30])
def test_it_keeps_to_the_rate(cable, rate):
    client = cable.client(rate=rate)
    for _ in range(9):
        client.controller_status()
    assert min(later[0] - earlier[0] for earlier, later in itertools.pairwise(cable.sent)) >= 1000 / rate


@pytest.mark.parametrize(
    "alter",
    [
        lambda reply: b"",
        lambda reply: reply[:10],
        lambda reply: b"\x55" + reply,
        lambda reply: sealed("03 02"),
        lambda reply: sealed("00 00"),
        lambda reply: sealed("00 01"),
    ],
)
def test_a_failed_exchange_is_repeated_once_the_controller_has_dropped_any_rest(cable, alter):
    cable.alter = first(alter)
    assert cable.client().status(1).limit == 255
    assert cable.sent[1][0] - cable.sent[0][0] > 500


def test_silence_ends_after_three_tries(cable):
    cable.controller.is_in_menu = True
    with pytest.raises(NoReplyError, match="does not answer"):
        cable.client().status(1)
    assert len(cable.sent) == 3


def test_a_refusal_is_not_repeated(cable):
    with pytest.raises(ErrorReply, match="not allowed"):
        cable.client().control(1, Function.UNCOUPLE)
    assert [sent for _, sent in cable.sent] == [sealed("01 01 04")]


def test_a_control_command_that_may_have_acted_is_not_repeated(cable):
    cable.alter = first(lambda _: b"")
    with pytest.raises(NoReplyError, match="may have acted"):
        cable.client().control(1, Function.TAKE_OVER, 5)
    assert len(cable.sent) == 1


def test_sfr_state_is_put_into_words():
    assert interlock_words(0xFF) == "off"
    assert interlock_words(0x02) == "holding the throttle"
    assert interlock_words(0x14) == "giving the limit back; the SFR controller does not answer"
    assert interlock_words(0xEE) == "unknown step 14; unknown reason 14"
