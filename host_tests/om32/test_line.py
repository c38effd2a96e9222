import random

import pytest

from host_tests.support.om32 import Board, line_bits, message

ON, INVERT = 0x09, 0x0A
FIRST, REPEAT = message(INVERT, 0), message(INVERT, 0, is_repeat=True)
OTHER, OTHER_REPEAT = message(INVERT, 1), message(INVERT, 1, is_repeat=True)


def frames(data):
    return [sum(bit << place for place, bit in enumerate(line_bits(byte)[1:])) for byte in data]


def test_rocrails_messages_act():
    first, second = Board(0), Board(1)
    for board in (first, second):
        board.take(bytes.fromhex("03 89 80 80 F4 07 85 82 8A E8"))
    assert (first.on(), second.on(), second.percent(2)) == ([0], [2], 62)


@pytest.mark.parametrize("address", range(16))
def test_only_the_address_on_the_switches_is_obeyed(address):
    board = Board(address)
    board.take(b"".join(message(ON, module, module=module) for module in range(16)))
    assert board.on() == [address]


def test_the_switches_count_without_a_restart():
    board = Board()
    board.address_switches[2].is_closed = True
    board.run(0.15)
    board.send(ON, 1, module=4)
    assert board.on() == [1]


def test_no_message_with_one_wrong_bit_acts_and_the_next_does():
    board = Board(is_baud_fixed=True)
    for place in range(5):
        for bit in range(10):
            damaged = frames(message(ON, 7))
            damaged[place] ^= 1 << bit
            for frame in damaged:
                board.receive_frame(frame)
            board.send(INVERT, 0)
    assert (board.on(), board.logic.obeyed, board.logic.damaged) == ([], 50, 50)


def test_a_wrong_checksum_with_good_parity_does_not_act():
    board = Board(is_baud_fixed=True)
    for checksum in set(range(0x80, 0x100)) - {0xF4}:
        board.take(bytes.fromhex("03 89 80 80") + bytes([checksum]))
    assert (board.on(), board.logic.damaged) == ([], 127)


def test_cut_off_messages_stray_bytes_and_other_dinamo_modules_cost_no_message():
    board = Board()
    board.take(bytes.fromhex("80 FF 03 89 81") + message(ON, 2) + bytes.fromhex("80 01 89 80 80 F6"))
    assert board.on() == [2]


@pytest.mark.parametrize(
    ("arriving", "acts"),
    [
        ([FIRST, REPEAT], 1),
        ([REPEAT], 1),
        ([FIRST, FIRST], 2),
        ([FIRST, REPEAT, REPEAT], 2),
        ([FIRST, OTHER_REPEAT], 2),
        ([FIRST, OTHER, REPEAT, OTHER_REPEAT], 2),
        ([OTHER, REPEAT, OTHER_REPEAT], 2),
        ([FIRST, OTHER, OTHER_REPEAT, REPEAT], 3),
        ([FIRST, message(ON, 0, module=1), REPEAT], 1),
        ([OTHER] * 100 + [FIRST, REPEAT], 101),
    ],
)
def test_a_retransmission_acts_only_if_its_first_copy_was_lost(arriving, acts):
    board = Board()
    for each in arriving:
        board.take(each)
    assert board.logic.obeyed == acts


@pytest.mark.parametrize("baud", [9600, 19_200, 38_400])
def test_the_very_first_message_is_heard_at_any_rate_unless_the_jumper_fixes_it(baud):
    free, fixed = Board(), Board(is_baud_fixed=True)
    for board in (free, fixed):
        board.take(message(ON, 0), baud)
    assert (free.on(), free.logic.baud) == ([0], baud)
    assert fixed.on() == ([0] if baud == 19_200 else [])


def test_a_slower_rate_counts_only_after_a_quarter_of_a_second_without_a_faster_message():
    board = Board()
    board.take(message(ON, 0), 38_400)
    board.take(message(ON, 1), 9600)
    board.run(0.26)
    board.take(message(ON, 2), 9600)
    board.take(message(ON, 3), 19_200)
    assert board.on() == [0, 2, 3]


def test_any_messages_leave_a_board_that_can_be_switched_off():
    dice = random.Random(1)
    board = Board()
    for _ in range(1500):
        board.send(dice.randrange(64), dice.randrange(33), dice.randrange(128))
    board.take(b"".join(message(0x0E, output) for output in range(0, 32, 4)))
    board.run(0.1)
    assert (board.on(), board.logic.is_idle()) == ([], True)


def test_the_leds_flash_for_an_own_command_and_for_damage_once_the_rate_is_known():
    board = Board()

    def leds_after(data):
        board.run(0.1)
        board.take(data)
        return [led.is_high for led in board.leds]

    damaged = bytes.fromhex("03 89 80 80 F5")
    assert leds_after(damaged) == [False, False]
    assert leds_after(message(ON, 0)) == [True, False]
    assert leds_after(damaged) == [False, True]
    assert leds_after(message(ON, 0, module=1)) == [False, False]


def test_shutting_down_switches_every_output_off():
    board = Board()
    board.send(ON, 0)
    board.logic.shut_down()
    assert board.on() == []
