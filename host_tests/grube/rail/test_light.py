from host_tests.support import rail
from host_tests.support.captures import capture_levels, needs_captures
from host_tests.support.pit import GO, GREEN, LIGHT_ON, RED, quick_table


def light(table):
    return table.status.is_light_on, table.house_light.is_high


def test_225_green_is_light_on_and_red_is_off(protocol):
    table = quick_table(dips=protocol)
    assert light(table) == (False, False)
    table.press(225, GREEN)
    assert light(table) == (True, True)
    table.press(225, RED)
    assert light(table) == (False, False)


def test_only_on_packets_act(protocol):
    table = quick_table(dips=protocol)
    table.press(225, GREEN, on=False)
    assert light(table) == (False, False)
    table.press(225, GREEN)
    table.press(225, GREEN, on=False)
    table.press(225, RED, on=False)
    assert light(table) == (True, True)


def test_the_documented_rs232_examples_switch_the_light(table):
    table.send("C1 01 01")
    assert light(table) == (True, True)
    table.send("C1 00 01")
    assert light(table) == (False, False)


def test_the_light_switches_during_a_move_and_leaves_the_move_alone(table):
    table.send("C4 03 00", GO)
    table.run_until(lambda: table.status.is_turning, 3)
    table.send(LIGHT_ON)
    assert light(table) == (True, True)
    table.finish_move()
    assert table.turntable.position == 3


def test_dip_2_chooses_the_protocol_and_needs_no_restart(table):
    table.play(rail.motorola_levels(225, GREEN))
    assert light(table) == (False, False)
    table.dip_switches[1].is_closed = True
    table.run(0.1)
    table.play(rail.dcc_levels(225, GREEN))
    assert light(table) == (False, False)
    table.play(rail.motorola_levels(225, GREEN))
    assert light(table) == (True, True)


@needs_captures
def test_recorded_key_presses_switch_the_light(table):
    table.write_pit({0x04: 0x5B, 0x14: 0xF2, 0x24: 0x89})  # 133
    table.send(LIGHT_ON)
    table.send_rail(capture_levels("decoder_133"))
    seen = [table.house_light.is_high]
    while table.rail_backlog_us:
        table.run(0.1)
        if seen[-1] != table.house_light.is_high:
            seen.append(table.house_light.is_high)
    assert seen == [True, False, True, False]  # red, green, red
