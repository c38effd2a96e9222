"""Short runs of the safety campaigns, and planted faults to show that they would notice one."""

import random
from concurrent.futures import Executor, Future

import pytest

from dsd2010.buehne.link import pit_link
from dsd2010.buehne.position.position import Position
from dsd2010.core import store, wire
from dsd2010.grube.moves.outcome import Outcome
from dsd2010.tools.dev.soak import table, uptime, wear
from dsd2010.tools.dev.soak.__main__ import main
from dsd2010.tools.dev.soak.campaigns import CAMPAIGNS, Campaign, run_part
from dsd2010.tools.dev.soak.verdict import Hang, Violation, cpu_limit, expect
from dsd2010.tools.layout import angle_file

# The size, and the figure that shows it; None is all together
SHORT = {
    "power": (40, "cuts"),
    "store": (12, None),
    "wire": (6, None),
    "frames-fast": (4000, "frames"),
    "frames-documented": (4000, "frames"),
    "stall-rail": (3, "moves ordered in a stall"),
    "stall-cells": (3, "cells written"),
    "uptime-wrap": (3, "wraps"),
    "uptime-idle": (1, "idle gaps"),
    "fuzz-rail": (100_000, "levels"),
    "fuzz-wire": (1500, "bursts"),
    "fuzz-pc": (14_000, None),
    "fuzz-infos": (20_000, "bytes"),
    "fuzz-store": (30, "files"),
    "fuzz-dtc": (200, None),
    "fuzz-sfr": (20, None),
    "fuzz-om32": (2000, None),
    "fuzz-panel": (3000, "bytes"),
    "fuzz-mebtron": (300, None),
    "fuzz-backups": (60, "files"),
    "fuzz-names": (150, "files"),
    "fuzz-tables": (100, "files"),
    "fuzz-captures": (200, "files"),
    "fuzz-angle": (500, "files"),
}


def run_short(name):
    return run_part(name, 0, 0, SHORT[name][0])


@pytest.mark.parametrize("name", SHORT)
def test_a_short_campaign_finds_no_violation(name):
    size, figure = SHORT[name]
    figures = run_short(name)
    assert (figures[figure] if figure else figures.sums[""].total()) >= 0.7 * size


def test_each_campaign_has_a_short_run():
    assert set(CAMPAIGNS) == {*SHORT, "wear", "aligned"}  # that one has a file of its own


def test_a_move_saves_at_most_six_times_and_littlefs_packs_five_saves_into_an_erase():
    chance = random.Random(0)
    assert max(wear.writes_of_a_move(chance).values()) <= 6
    _, erases = wear.erases_in_life(table.BRIDGE, 6, 500, chance)
    assert 0 < erases < 6 * wear.LIFE_MOVES / 5


def test_a_bridge_that_does_not_note_its_departure_is_caught(monkeypatch):
    monkeypatch.setattr(Position, "record_departure", lambda _: True)
    with pytest.raises(Violation, match=r"white signals|it reports position"):
        run_short("power")


def test_a_store_without_a_check_is_caught(monkeypatch):
    monkeypatch.setattr(store, "crc32", lambda _: 0)
    with pytest.raises(Violation, match="unreported"):
        run_short("store")


def test_a_bridge_that_ignores_silence_is_caught(monkeypatch):
    monkeypatch.setattr(pit_link, "PIT_SILENT_MS", 60_000)
    with pytest.raises(Violation):
        run_short("wire")


def test_a_move_that_the_wire_cuts_short_without_a_flag_is_caught(monkeypatch):
    monkeypatch.setattr(Outcome, "cut", lambda _: None)
    with pytest.raises(Violation, match="cut short shows"):
        run_short("wire")


def test_frames_without_their_check_byte_are_caught(monkeypatch):
    monkeypatch.setattr(wire, "passes_check", lambda _: True)
    figures = run_part("frames-documented", 0, 0, 4000)
    assert figures["misread"] - figures["of those as cell frames"] > 100


def test_a_rail_ring_that_is_too_short_is_caught(monkeypatch):
    monkeypatch.setattr(table, "RAIL_RING", 2048)
    with pytest.raises((Violation, TimeoutError)):
        run_short("stall-rail")


def test_ticks_that_are_subtracted_are_caught(monkeypatch, request):
    uptime._recording.cache_clear()
    request.addfinalizer(uptime._recording.cache_clear)
    monkeypatch.setattr("dsd2010.buehne.drive.waits.ticks_diff", lambda later, earlier: later - earlier)
    with pytest.raises((Violation, TimeoutError)):
        run_part("uptime-wrap", 0, 0, 12)


def test_a_parser_that_crashes_is_caught(monkeypatch):
    monkeypatch.setattr(angle_file, "_damaged", lambda *_: KeyError())
    with pytest.raises(Violation, match="KeyError"):
        run_short("fuzz-angle")


def test_a_hang_is_caught():
    with pytest.raises(Hang), cpu_limit(0.02):  # noqa: PT012
        while True:
            pass


def test_the_command_prints_a_line_for_each_campaign(capsys):
    assert main(["fuzz-angle", "fuzz-infos", "--size", "10"]) == 0
    assert [line.split()[:2] for line in capsys.readouterr().out.splitlines()] == [
        ["fuzz-angle", "ok:"],
        ["fuzz-infos", "ok:"],
    ]


def test_a_violation_fails_the_command_and_says_how_to_repeat_it(monkeypatch, capsys):
    monkeypatch.setattr("dsd2010.tools.dev.soak.__main__.ProcessPoolExecutor", InThisProcess)
    monkeypatch.setitem(CAMPAIGNS, "wire", Campaign(lambda *_: expect(False, "it fell in"), 4, 2))
    assert main(["wire", "--seed", "7"]) == 1
    printed = capsys.readouterr().out
    assert "it fell in" in printed
    assert "wire --size 4 --seed 7 --part 1" in printed


class InThisProcess(Executor):
    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future
