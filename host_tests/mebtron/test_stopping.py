"""The watchdog (2.4, 3.5, 3.7, 3.8), DTR (7) and the reset's own deadline."""

import pytest

from dsd2010.core.ticks import TICKS_MAX
from dsd2010.tools.neighbours.mebtron.virtual import VirtualInterface
from host_tests.support.mebtron import STOPPED, Pc


def ms_to_reset(pc, line):
    """From the line's end."""
    pc.interface.line.send(line + b"\r")
    pc.interface.run_ms(pc.interface.line.backlog_us // 1000)
    for ms in range(1500):
        if pc.cards.is_in_reset:
            return ms
        pc.interface.run_ms(1)
    return None


@pytest.mark.parametrize("line", [b"N1:1:5", b"N2:101:16", b"N3:150:1", b"N4", b"N5", b"N8", b"N1:0:0"])
def test_the_bus_goes_to_reset_1_s_after_the_last_command(running, line):
    running.wait(800)
    assert 1000 <= ms_to_reset(running, line) <= 1004
    assert running.wait(0)[-1] == STOPPED


def test_the_second_counts_from_g2_and_across_the_wrap_of_the_clock():
    pc = Pc(VirtualInterface(first_tick=TICKS_MAX - 500)).start()
    assert pc.wait(900) == []
    assert pc.wait(100) == [STOPPED]


@pytest.mark.parametrize(
    "noise",
    [b"N5x\r", b"N5" + b" " * 31 + b"\r", b"N\xff\r", b"N5:1\r", b"\r\n", b"  \r", b"N5", b"G1:0:9\r"],
)
def test_nothing_but_a_command_of_normal_operation_feeds_the_watchdog(running, noise):
    for _ in range(10):
        running.interface.line.send(noise)
        running.interface.run_ms(100)
    assert running.cards.is_in_reset


def test_n7_switches_the_watchdog_off_until_n8(running):
    assert running.ask("N7", "N5") + running.wait(3000) == ["Timer1 aus"]
    assert running.ask("N8") + running.wait(900) == ["Timer1 ein"]
    assert running.wait(100) == [STOPPED]


def test_a_new_start_has_the_watchdog_on_again(running):
    running.ask("N7", "N6")
    assert running.start().wait(1000) == [STOPPED]


def test_a_reset_that_fell_by_itself_ends_normal_operation(running):
    running.ask("N7")
    running.interface.reset.hold()
    assert running.wait(0) == [STOPPED]
    assert running.ask("N1:1:5") == ["Fehler: N1 nicht im Grundzustand"]


@pytest.mark.parametrize(
    ("lines", "is_renewed"), [("", 0), ("G1:0:1 G2:2:2", 1), ("T5:1", 1), ("T5:1 T0", 0)]
)
def test_the_reset_is_renewed_only_while_it_should_be_released(pc, lines, is_renewed):
    renewals = []
    pc.ask(*lines.split())
    pc.interface.reset.renew = lambda: renewals.append(1)
    pc.interface.run_ms(4)
    assert bool(renewals) == is_renewed


@pytest.mark.parametrize("lines", ["G1:0:49 G2:50:149 N7 N1:1:9", "T5:1", "T2:7", "T8:0", "G1:0:49"])
def test_dtr_off_brings_the_ground_state_from_anywhere_and_the_interface_is_deaf_and_dumb(pc, lines):
    pc.ask(*lines.split())
    pc.send(b"G")
    pc.interface.dtr.is_closed = False
    pc.interface.run_ms(1)
    bus = pc.interface.bus
    assert (pc.cards.is_in_reset, pc.outputs(), bus.data, bus.is_writing) == (True, {}, None, False)
    assert pc.ask("G1:0:49", "G2:50:149") == []
    pc.interface.dtr.is_closed = True
    assert pc.ask("G2:50:149") == ["Fehler: G2 ohne G1"]


@pytest.mark.parametrize("earlier_answers", [0, 27])  # 27 put the line across the end of the ring
def test_the_end_of_the_firmware_stops_the_trains_and_tells_the_pc(running, earlier_answers):
    running.ask(*["N4"] * earlier_answers)
    running.interface.board.shut_down()
    assert running.cards.is_in_reset
    running.interface.board.poll = lambda _now: None
    assert running.wait(0) == [STOPPED]


@pytest.mark.parametrize("way_out", ["T5:1", "G1:2:3 G2:4:4"])
@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("N1:1:9 N1:99:9 N1:200:9 N3:150:5 N6", {0: 0, 49: 0, 149: 0, 150: 5}),
        ("N6 T8:0 T0", {0: 0}),  # the strobe met the pull-ups' 255
    ],
)
def test_no_card_that_keeps_its_byte_has_a_speed_when_the_reset_ends(running, before, expected, way_out):
    kept, at_release = {}, []
    running.cards.write = kept.__setitem__
    running.cards.on_change = lambda text: "released" in text and at_release.append(dict(kept))
    running.ask(*before.split(), *way_out.split())
    (bytes_kept,) = at_release
    assert bytes_kept.items() >= expected.items()
