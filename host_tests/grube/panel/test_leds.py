"""2.1."""

import pytest

from host_tests.support.pit import GREEN, LIGHT_ON, RED

RED_LED, YELLOW_LED, GREEN_LED = range(3)


def levels(table, led, seconds=0.6):
    seen = set()
    for _ in range(round(seconds * 100)):
        table.run(0.01)
        seen.add(table.leds[led].is_high)
    return seen


def test_red_is_lit_while_the_bridge_answers(table):
    table.run(0.05)
    assert levels(table, RED_LED) == {True}
    table.is_wire_cut = True
    table.run(1.4)
    assert levels(table, RED_LED) == {False}


@pytest.mark.parametrize(
    "command", [lambda table: table.send(LIGHT_ON, wait=0), lambda table: table.press(225, GREEN, wait=0)]
)
def test_yellow_flashes_for_a_command(fast, command):
    command(fast)
    assert True in levels(fast, YELLOW_LED, 0.2)
    assert levels(fast, YELLOW_LED) == {False}


def test_yellow_stays_dark_for_other_decoders(fast):
    fast.press(17, RED, wait=0)
    assert levels(fast, YELLOW_LED) == {False}


def test_yellow_blinks_while_learning(fast):
    fast.write_pit({0xB7: 1})
    fast.run(0.2)
    assert levels(fast, YELLOW_LED) == {True, False}


def test_green_blinks_only_while_the_bridge_turns(fast):
    assert levels(fast, GREEN_LED) == {False}
    fast.start_long_move()
    assert levels(fast, GREEN_LED) == {True, False}
