"""The panel on the virtual turntable."""

import pytest

from dsd2010.anzeige import horn, settings
from dsd2010.core import pc_commands, pit_cells
from dsd2010.core.ticks import TICKS_MAX
from dsd2010.tools.sim.panel import BUTTONS, VirtualPanel
from host_tests.support.panel import Operator, active_cells, is_sounding, lose_beside_the_magnet, quick_table

AP, PG1, ZERO_BASED = 0x30, 0x31, 0xB4
MOVE_BUTTONS = ("step_left", "step_right", "turn", "push")
BRIDGE_AP = 0x06


def at_work(**table):
    return Operator(quick_table(**table)).waits_for(" 1| 1")


def from_usb(table, command):
    table.usb.received.extend(bytes.fromhex(command))
    table.run(0.05)


def is_horn_on(table):
    """Whether the sound module of a bridge at rest has any function on."""
    table.run(0.3)
    return is_sounding(table)


def stays_put(operator, seconds=1.0):
    angle = operator.rig.turntable.angle
    with pytest.raises(TimeoutError):
        operator.rig.run_until(lambda: operator.rig.status.flags_01 & 0x40, seconds)
    return operator.rig.turntable.angle == angle


def test_its_addresses_and_defaults_are_the_pits():
    addresses = [pit_cells.ZERO_BASED, pit_cells.AP, pit_cells.PG1, 0x01, *pit_cells.AKT]
    assert horn.STOPPED == pit_cells.STOPPED
    assert list(settings.ADDRESSES) == addresses
    assert list(settings.DEFAULTS) == [pit_cells.TABLE.defaults[address] for address in addresses]


def test_the_knob_offers_the_active_tracks_both_ways_round():
    operator = at_work(pit=active_cells(3, 9, 32, 33, 48))
    shown = [operator.turns(detents)[:3] for detents in (1, 1, 1, 1, 1, 1, -1, -3, 501)]
    assert shown == [" 3.", " 9.", "32.", "33.", "48.", " 3.", "48.", " 9.", "32."]
    assert stays_put(operator)


def test_from_between_two_tracks_the_first_detent_to_the_left_is_the_one_before():
    assert at_work(pit=active_cells(3, 40)).turns(-1) == "40.| 1"


def test_with_no_active_track_every_position_is_offered():
    operator = at_work(pit=active_cells())
    assert [operator.turns(detents) for detents in (1, -2)] == [" 2.| 1", "48.| 1"]


@pytest.mark.parametrize(
    ("count", "tracks", "shown"), [(24, (5, 24, 25), ["24.", " 5."]), (50, (5,), ["50.", "49."])]
)
def test_with_dip_1_the_count_is_that_of_ap_and_positions_without_a_bit_are_active(count, tracks, shown):
    operator = at_work(pit={AP: count} | active_cells(*tracks), bridge={BRIDGE_AP: count}, dips=[1])
    assert [operator.turns(-1)[:3] for _ in shown] == shown


def test_a_choice_that_is_left_alone_lapses():
    operator = at_work()
    operator.turns(4)
    assert operator.watches(14.5) == {" 5.| 1"}
    operator.waits_for(" 1| 1", 1)


@pytest.mark.parametrize("cells", [{}, {ZERO_BASED: 1}, {PG1: 0xFF}], ids=["plain", "zero-based", "inverted"])
@pytest.mark.parametrize(("detents", "shown", "degrees"), [(2, " 3| 3", 15), (-2, "47|47", -15)])
def test_a_push_goes_there_the_shorter_way(cells, detents, shown, degrees):
    operator = at_work(pit=cells)
    operator.turns(detents)
    operator.taps("push")
    operator.rig.run_until(lambda: abs(operator.rig.turntable.angle) > 3, 3)
    assert operator.lit == {"right" if degrees > 0 else "left"}
    operator.waits_for_rest()
    assert (operator.sees, operator.lit) == (shown, set())
    assert operator.rig.turntable.angle == pytest.approx(degrees, abs=0.3)


def test_a_step_is_one_position_active_or_not_and_turn_keeps_the_last_direction():
    operator = at_work(pit=active_cells(10, 20))
    for button, shown, degrees in (
        ("step_right", " 2| 2", 7.5),
        ("step_left", " 1| 1", 0),
        ("step_left", "48|48", -7.5),
        ("turn", "24|24", -187.5),
    ):
        operator.moves_by(button)
        assert (operator.sees, operator.rig.turntable.angle) == (shown, pytest.approx(degrees, abs=0.3))


def test_an_odd_count_has_no_half_turn():
    operator = at_work(pit={AP: 25}, bridge={BRIDGE_AP: 25}, dips=[1])
    operator.taps("turn")
    operator.waits_for("no| 1", 1)
    assert stays_put(operator)


@pytest.mark.parametrize("button", MOVE_BUTTONS)
def test_each_move_button_stops_a_move_as_it_goes_down_and_its_release_starts_none(button):
    operator = at_work()
    operator.turns(19)
    operator.taps("push")
    operator.rig.run_until(lambda: operator.rig.turntable.angle > 3, 3)
    operator.panel.press(button)
    operator.rig.run_until(lambda: not operator.rig.status.flags_01 & 0x40, 0.15)
    operator.waits_for_rest()
    operator.panel.release(button)
    assert stays_put(operator)
    assert operator.sees in ("20| 2", "20| 3")


def test_a_track_picked_during_a_move_waits_for_a_push():
    operator = at_work()
    operator.taps("step_right")
    operator.rig.run_until(lambda: operator.rig.turntable.duty, 3)
    operator.turns(2)
    operator.waits_for_rest()
    assert operator.sees == " 4.| 2"
    operator.moves_by("push")
    assert operator.sees == " 4| 4"


def test_an_endless_turn_has_a_sign_and_is_stopped_but_never_started():
    operator = at_work()
    from_usb(operator.rig, "c4 40 00")
    operator.waits_for("oo| 1")
    operator.taps("push")
    assert stays_put(operator)
    from_usb(operator.rig, "c1 40 40")
    operator.waits_for("oo| 3")
    operator.taps("push")
    operator.waits_for_rest()
    assert operator.sees in (" 4| 4", " 5| 5")


def test_a_push_stops_direct_drive():
    operator = at_work()
    from_usb(operator.rig, "a0 40 01")
    operator.rig.run_until(lambda: operator.rig.turntable.angle > 1, 3)
    operator.taps("push")
    operator.rig.run_until(lambda: not operator.rig.turntable.duty, 0.3)
    assert stays_put(operator)


def test_the_light_button_toggles_whoever_switched_it_last():
    operator = at_work()
    operator.taps("light")
    operator.rig.run(0.3)
    assert (operator.rig.house_light.is_high, operator.lit) == (True, {"light"})
    from_usb(operator.rig, "c1 00 01")
    operator.rig.run(0.3)
    assert operator.lit == set()
    for is_on in (True, False):
        operator.taps("light")
        operator.rig.run(0.3)
        assert operator.rig.status.is_light_on == is_on


def test_the_horn_sounds_while_held_and_for_five_seconds_at_most():
    operator = at_work()
    operator.panel.press("horn")
    assert is_horn_on(operator.rig)
    operator.panel.release("horn")
    assert not is_horn_on(operator.rig)
    operator.panel.press("horn")
    operator.rig.run(4.5)
    assert is_horn_on(operator.rig)
    assert not is_horn_on(operator.rig)


@pytest.mark.parametrize("gap_s", [0.2, 3])
def test_a_horn_released_while_the_cable_is_out_ends_when_it_is_back(gap_s):
    operator = at_work()
    operator.panel.press("horn")
    assert is_horn_on(operator.rig)
    operator.panel.is_plugged_in = False
    operator.panel.release("horn")
    operator.rig.run(gap_s)
    operator.panel.is_plugged_in = True
    operator.rig.run(1.2)
    assert not is_horn_on(operator.rig)


@pytest.mark.parametrize("end", ["restart", "shut down"])
def test_the_horn_does_not_outlast_the_panels_firmware(end):
    operator = at_work()
    operator.panel.press("horn")
    assert is_horn_on(operator.rig)
    if end == "restart":
        operator.panel.restart()
        operator.rig.run(0.5)
    else:
        operator.panel.board.shut_down()
        assert operator.sees == "  |  "
    assert not is_horn_on(operator.rig)


def test_buttons_that_are_down_at_power_up_do_nothing_even_when_released():
    operator = at_work()
    operator.panel.is_plugged_in = False
    for button in BUTTONS:
        operator.panel.press(button)
    operator.rig.run(0.3)
    operator.panel.restart()
    operator.panel.is_plugged_in = True
    assert stays_put(operator)
    assert not (is_horn_on(operator.rig))
    assert not (operator.rig.status.is_light_on)
    for button in BUTTONS:
        operator.panel.release(button)
    assert stays_put(operator)


def test_a_button_that_sticks_moves_nothing_and_blocks_no_other():
    operator = at_work()
    operator.panel.press("turn")
    assert stays_put(operator, 2.2)
    assert operator.sees == "no| 1"
    operator.moves_by("step_right")
    operator.panel.release("turn")
    assert stays_put(operator)
    assert operator.sees == " 2| 2"


def test_two_move_buttons_at_once_start_nothing():
    operator = at_work()
    operator.panel.press("turn")
    operator.taps("step_left")
    operator.panel.release("turn")
    assert stays_put(operator)


def test_a_knob_that_slips_while_pushed_keeps_its_track():
    operator = at_work()
    operator.turns(1)
    operator.panel.press("push")
    operator.panel.rotate(1)
    operator.moves_by("push")
    assert operator.sees == " 2| 2"


def test_zero_based_set_from_usb_during_the_push_does_not_shift_the_target():
    operator = at_work()
    operator.turns(2)
    operator.rig.run(0.5)
    operator.panel.press("push")
    operator.rig.run(0.04)  # until the press has got past the debouncing
    from_usb(operator.rig, "e1 34 01")
    operator.moves_by("push")
    assert (operator.sees, operator.rig.turntable.position) == (" 3| 3", 3)


def test_the_digits_count_from_one_again_soon_after_zero_based_is_set():
    operator = at_work()
    from_usb(operator.rig, "e1 34 01")
    operator.rig.run(0.25)
    assert operator.watches(0.5) == {" 1| 1"}


def test_active_tracks_set_from_usb_are_offered_within_four_seconds():
    operator = at_work()
    from_usb(operator.rig, "e0 10 41")
    operator.rig.run(4)
    assert operator.turns(1) == " 7.| 1"


def test_a_silent_pit_has_a_sign_and_nothing_that_was_asked_meanwhile_happens_later():
    operator = at_work()
    operator.turns(3)
    operator.panel.is_plugged_in = False
    operator.taps("step_right")
    operator.waits_for("--|--", 1.1)
    operator.taps("turn")
    operator.panel.is_plugged_in = True
    assert stays_put(operator, 2)
    assert operator.sees == " 1| 1"


@pytest.mark.parametrize("after_ms", range(0, 240, 30))
def test_a_pit_that_restarts_after_the_push_goes_to_that_track_or_nowhere(after_ms):
    operator = at_work()
    operator.turns(-1)
    operator.taps("push")
    operator.rig.run(after_ms / 1000)
    operator.rig.restart_pit()
    operator.rig.run(2)
    operator.waits_for_rest()
    assert round(operator.rig.turntable.angle / 7.5, 1) in (0, -1)
    assert operator.sees.endswith(f"{operator.rig.turntable.position:2}")


def test_a_press_just_after_a_jam_is_no_new_try_but_a_later_one_is():
    operator = at_work()
    operator.rig.turntable.is_jammed = True
    operator.taps("step_right")
    operator.waits_for(" 2|E5", 20)
    operator.rig.run_until(lambda: not operator.rig.status.is_active, 3)
    operator.rig.turntable.is_jammed = False
    operator.rig.run(0.3)
    operator.taps("push")
    assert stays_put(operator, 2)
    assert operator.lit == {"fault"}
    operator.moves_by("push")
    assert (operator.sees, operator.lit) == (" 2| 2", set())


def test_a_lost_position_is_shown_until_it_is_set():
    operator = at_work()
    operator.taps("turn")
    operator.rig.run_until(lambda: operator.rig.turntable.angle > 10, 3)
    operator.rig.restart_bridge()
    operator.rig.run_until(lambda: operator.sees.endswith("P?"), 3)
    operator.rig.run(2.5)
    operator.taps("push")
    assert operator.sees == "no|P?"
    assert stays_put(operator)
    from_usb(operator.rig, "80 00 01")
    operator.waits_for("25| 2.")


@pytest.mark.parametrize("cells", [{}, {ZERO_BASED: 1, PG1: 0xFF}])
def test_a_lost_bridge_that_can_find_its_magnet_goes_to_a_picked_track_and_nowhere_else(cells):
    table = lose_beside_the_magnet(quick_table())
    for address, value in cells.items():
        from_usb(table, pc_commands.encode(pc_commands.WRITE_PIT_CELL, address, value).hex())
    operator = Operator(table).waits_for("10|H?")
    for button in MOVE_BUTTONS:
        operator.taps(button)
        assert stays_put(operator)
        assert operator.sees == "no|H?"
    operator.waits_for("10|H?")
    assert operator.turns(-11) == "47.|H?"
    operator.moves_by("push")
    assert (operator.sees, operator.lit) == ("47|47", set())
    assert table.turntable.angle == pytest.approx(-15, abs=1)


def test_a_bridge_that_is_not_aligned_never_shows_a_plain_position_and_a_push_centres_it():
    operator = at_work()
    table = operator.rig
    table.turntable.angle = 0.5
    table.run(2)
    assert (operator.watches(2.1), operator.lit) == ({" 1|nA", " 1| 1."}, {"fault"})
    operator.moves_by("push")
    assert (operator.watches(0.5), operator.lit) == ({" 1| 1"}, set())
    operator.taps("push")  # the pit has nothing to do, which is no refusal
    assert operator.watches(2.2) == {" 1| 1"}


def test_an_e1_that_has_ended_a_move_stays_in_sight_and_bars_no_move():
    operator = at_work()
    table = operator.rig
    from_usb(table, "c4 0a 00 c1 40 42")
    table.run_until(lambda: table.turntable.angle > 3, 5)
    table.is_wire_cut = True
    table.run(1.5)
    table.is_wire_cut = False
    table.run(3)
    from_usb(table, "c1 00 40")  # this clears F_ERR_COM_M
    assert "10|E1" in operator.watches(2.1)
    assert operator.lit == {"fault"}
    operator.moves_by("push")
    assert (operator.sees, operator.lit) == ("10|10", set())


def test_the_horn_ends_by_itself_when_the_panel_is_gone():
    operator = at_work()
    operator.panel.press("horn")
    operator.rig.run(2)
    assert is_horn_on(operator.rig)
    operator.panel.is_plugged_in = False
    operator.rig.run(1.1)
    assert not is_horn_on(operator.rig)


def test_it_works_across_the_wrap_of_its_clock():
    table = quick_table()
    operator = Operator(table, VirtualPanel(table, first_tick=TICKS_MAX - 700))
    operator.waits_for(" 1| 1").moves_by("step_right")
    assert operator.sees == " 2| 2"


def test_an_unknown_button_is_refused_with_the_choice():
    with pytest.raises(ValueError, match=r"no button 'stop'.*step_left"):
        VirtualPanel(quick_table()).press("stop")
