"""The words for the sound module (3.7): 24 and a speed, 60 and the functions."""

import pytest

from host_tests.support.bridge import table_with


def sent(table):
    return [word.hex(" ") for word in table.sound.sent]


def test_cv_924_and_936_get_ff_once_at_start_up():
    table = table_with()
    table.run(2)
    assert sent(table) == ["7f 9b ff", "7f a7 ff"]


def test_a_move_sends_the_printed_sequence():
    table = table_with(PB1=0x07)
    table.sound.sent.clear()
    table.move(3)
    assert sent(table) == [
        "24 00 60 01",  # unlock
        "24 00 60 03",  # hooter
        "24 00 60 01",
        "24 60 60 01",  # fast
        "24 01 60 01",  # slow
        "24 00 60 01",  # stop
        "24 00 60 00",  # lock
        "24 00 60 02",  # hooter
        "24 00 60 00",
    ]


@pytest.mark.parametrize(("flag", "functions"), [("01", "04"), ("02", "02"), ("04", "01"), ("07", "07")])
def test_f_horn_f_hupe_and_f_sound_hold_their_function(flag, functions):
    table = table_with()
    table.sound.sent.clear()
    table.send(f"C2 {flag} {flag}", wait=0.4)
    table.send(f"C2 00 {flag}", wait=0.4)
    assert sent(table) == [f"24 00 60 {functions}", "24 00 60 00"]


def test_nothing_is_queued_behind_a_word_that_waits():
    table = table_with()
    table.sound.sent.clear()
    table.sound.tx_fifo = lambda: 1
    table.send("C2 01 01", wait=0.4)
    table.send("C2 02 03", wait=0.4)
    del table.sound.tx_fifo
    table.run(0.1)
    assert sent(table) == ["24 00 60 02"]


def test_shutting_down_under_way_leaves_silence_red_and_no_power():
    table = table_with()
    table.start(5)
    table.reach(9)
    table.shut_down()
    assert (sent(table)[-1], table.aspect, table.turntable.duty) == ("24 00 60 00", "red", 0)
