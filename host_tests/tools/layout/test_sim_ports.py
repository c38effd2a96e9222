import os
import select
import signal
import time

import pytest
import serial

from dsd2010.tools.layout.cables import SerialCable, TrackCable
from dsd2010.tools.sim.table import VirtualTable
from dsd2010.tools.terminal.pseudo_terminal import PseudoTerminal
from host_tests.tools.layout.running import F_LIGHT_ON, LIGHT_ON, TIMEOUT_S, Pc, go_to, refusal, wait_for


def test_pyserial_orders_a_move_and_a_plain_client_may_follow(start, tmp_path):
    link = tmp_path / "serial"
    sim = start("--serial-link", link)
    with serial.Serial(str(link), 9600, timeout=TIMEOUT_S) as port:
        port.write(go_to(3))
        assert port.read_until(b"L\x03\x03").endswith(b"L\x03\x03")
    wait_for(lambda: "position 3, target 3, IDLE" in sim.output())
    with link.open("rb") as port:
        assert b"L\x03\x03" in port.read(40)


def test_a_client_that_writes_and_leaves_is_heard_and_a_late_one_gets_no_history(start):
    sim = start()
    with Pc(sim.port()) as pc:
        pc.send(go_to(2))
    wait_for(lambda: "position 2, target 2, IDLE" in sim.output())
    with Pc(sim.port()) as pc:
        assert pc.cycle()["L"] == (2, 2)


def test_what_a_client_left_unread_does_not_reach_the_next(start):
    sim = start()
    with Pc(sim.port()) as pc:
        pc.send(go_to(2))
        wait_for(lambda: "STOP_WAIT" in sim.output())
    with Pc(sim.port()) as pc:
        pc.send(LIGHT_ON)
    wait_for(lambda: "position 2, target 2, IDLE, signal white, light on" in sim.output())
    with Pc(sim.port()) as pc:
        assert pc.cycle()["L"] == (2, 2)


def test_every_byte_passes_unchanged_and_without_echo():
    every_byte = bytes(range(256))
    with PseudoTerminal() as terminal, Pc(terminal.name) as pc:
        terminal.write(every_byte)
        assert read_exactly(lambda: os.read(pc.fd, 256), 256) == every_byte
        pc.send(every_byte)
        assert read_exactly(lambda: terminal.read(512), 256) == every_byte


def read_exactly(read, count):
    data = b""
    while len(data) < count:
        data += wait_for(read)
    return data


def test_a_client_that_never_reads_blocks_nothing():
    with PseudoTerminal() as terminal, Pc(terminal.name) as pc:
        for _ in range(1000):
            terminal.write(bytes(1000))
        pc.send(b"heard")
        assert read_exactly(lambda: terminal.read(5), 5) == b"heard"


def test_where_hang_ups_cannot_be_seen_old_bytes_are_dropped():
    with PseudoTerminal(sees_hang_up=False) as terminal:
        terminal.write(b"old")
        time.sleep(1.1)
        terminal.write(b"new")
        with Pc(terminal.name) as pc:
            assert os.read(pc.fd, 10) == b"new"


@pytest.mark.parametrize(
    "plug_in", [SerialCable, lambda *ends: TrackCable(*ends, print)], ids=["serial", "track"]
)
def test_a_flood_holds_up_its_writer(plug_in):
    table = VirtualTable()
    with PseudoTerminal() as terminal, Pc(terminal.name) as pc:
        cable = plug_in(table, terminal)
        os.set_blocking(pc.fd, False)
        for _ in range(500):
            if select.select([], [pc.fd], [], 0.001)[1]:
                pc.send(b"FF 00 FF\n" * 100)
            cable.exchange()
        assert not select.select([], [pc.fd], [], 0)[1]
    assert 0 < table.serial_backlog_us + table.rail_backlog_us < 500_000


def test_packets_on_the_track_link_switch_the_light_and_turn_the_bridge(start, tmp_path):
    track = tmp_path / "track"
    sim = start("--headless", "--track-link", track)
    with Pc(sim.port()) as pc:
        track.write_text("B9 F9 40\nbaf943")  # 225 green, 229 green
        assert pc.at_rest_on(2)["F"][0] & F_LIGHT_ON
        track.write_text("B9 F8 41\n")
        pc.until(lambda cycle: not cycle["F"][0] & F_LIGHT_ON)
    assert sim.warnings() == ""


def test_bad_track_lines_switch_nothing_and_the_next_one_works(start, tmp_path):
    track = tmp_path / "track"
    sim = start("--headless", "--track-link", track)
    with Pc(sim.port()) as pc:
        track.write_text("B9 F9 41\n[/light]\n" + "B9" * 5000 + "\nBA F9 43\n")
        assert not pc.at_rest_on(2)["F"][0] & F_LIGHT_ON
    wrong_check, no_hex, overlong = sim.warnings().splitlines()
    assert "check byte should be 40" in wrong_check
    assert "'[/light]' is not hex" in no_hex
    assert "longer than" in overlong


def test_the_link_of_a_killed_run_is_replaced(start, tmp_path):
    link = tmp_path / "serial"
    start("--serial-link", link).end(signal.SIGKILL)
    assert link.is_symlink()
    sim = start("--serial-link", link)
    assert os.readlink(link) == sim.port()


def test_the_link_of_a_running_sim_is_left_to_it(start, tmp_path):
    link = tmp_path / "serial"
    sim = start("--serial-link", link)
    with Pc(link) as pc:
        pc.cycle()
    assert "in use" in refusal("--serial-link", link)
    assert os.readlink(link) == sim.port()


def test_a_file_or_a_link_to_one_is_never_replaced(tmp_path):
    notes, link, serial_link = tmp_path / "notes", tmp_path / "link", tmp_path / "serial"
    notes.write_text("mine")
    link.symlink_to(notes)
    assert "is not a link" in refusal("--serial-link", serial_link, "--track-link", notes)
    assert f"is a link to {notes}" in refusal("--serial-link", link)
    assert link.read_text() == "mine"
    assert not serial_link.is_symlink()


def test_links_that_cannot_be_made_are_explained(tmp_path):
    assert "No such file or directory" in refusal("--serial-link", tmp_path / "missing" / "serial")
    assert "its own path" in refusal("--serial-link", tmp_path / "a", "--track-link", tmp_path / "a")
