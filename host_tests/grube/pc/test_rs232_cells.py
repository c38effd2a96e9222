"""4.2.3.4 to 4.2.3.7."""

from host_tests.support import default_cells
from host_tests.support.default_cells import without_version
from host_tests.support.pit import GO, GREEN, Table

ALL = range(256)
PATTERN = [(37 * address + 11) % 256 for address in ALL]  # every value once


def pit_files(table):
    return {name: data for name, data in table.files.contents.items() if name.startswith("grube")}


def test_a_fresh_pit_reads_as_documented():
    assert without_version(Table().read_pit(ALL), default_cells.PIT) == default_cells.PIT


def test_a_fresh_bridge_reads_as_documented():
    assert without_version(Table().read_bridge(ALL), default_cells.BRIDGE) == default_cells.BRIDGE


def test_all_pit_cells_but_the_version_are_written_at_full_speed_and_survive_a_restart(table):
    version = table.read_pit([0x00, 0x01])
    table.write_pit(dict(enumerate(PATTERN)))
    table.write_pit({0x21: PATTERN[0x21]})  # again, as the relay has moved meanwhile and is kept there
    assert table.read_pit(ALL) == version + PATTERN[2:]
    table.restart_pit()
    table.run(0.4)
    relay_on = 0x20  # the pit keeps SF1 itself, and this OFFSET switches the relay
    assert table.read_pit(ALL) == [*version, *PATTERN[2:0x21], relay_on, *PATTERN[0x22:]]


def test_all_bridge_cells_but_the_version_are_written_at_full_speed_and_survive_a_restart(table):
    expected = PATTERN[:0x7E] + table.read_bridge([0x7E, 0x7F]) + PATTERN[0x80:]
    table.write_bridge(dict(enumerate(PATTERN)))
    assert table.read_bridge(ALL) == expected
    assert table.pit_counts() == ({"REFUSED": 2} if table.pit.link.is_fast else {})  # the version
    table.restart_bridge()
    table.run(0.4)
    expected[0x10] = 0  # the bridge keeps ST itself, and its lights are off
    expected[0x60:0x70] = [0xFF] * 16  # the overrides are not for flash
    assert table.read_bridge(ALL) == expected


def test_bridge_cells_cross_the_wire_as_documented(documented):
    table = documented
    table.frames.clear()
    table.send("83 41 7E", "91 41 00", wait=0.5)
    assert [frame for _, frame in table.frames if frame[:2] in ("C1", "C2", "21")] == [
        "C1 C1 FE",
        "C2 C1 03",
        "21 C1 FE",
    ]


def test_a_lost_cell_frame_is_sent_again(documented):
    table = documented
    to_lose = {"C1 40 05", "C2 40 82", "21 40 05"}
    table.is_lost = lambda frame: frame in to_lose and not to_lose.remove(frame)
    table.send("80 40 05", "90 40 00", wait=1.5)
    assert (table.status.bridge_cells, to_lose) == ({0x40: 5}, set())


def test_writing_bridge_cell_0_while_idle_corrects_the_position(table):
    table.write_bridge({0x00: 9})
    table.run(0.3)
    assert table.stays_idle(0.3)
    assert (table.status.position, table.status.target) == (10, 10)


def test_a_move_asked_for_right_after_a_correction_counts_from_the_new_position(table):
    table.send("80 00 19", wait=0.005)  # 26
    table.press(230, GREEN)  # track 4, so 28 for the other end
    table.finish_move()
    assert (table.status.position, round(table.turntable.angle / 7.5)) == (28, 2)


def test_the_pit_writes_no_flash_during_a_move_but_soon_after(table):
    before = pit_files(table)
    table.send("C4 03 00", GO)
    table.write_pit({0x30: 12})
    table.run_until(lambda: table.status.is_active, 2)
    table.run_until(lambda: table.turntable.position == 3 and table.turntable.is_at_rest, 20)
    assert pit_files(table) == before
    table.run(2)
    table.restart_pit()
    table.run(0.1)
    assert table.read_pit([0x30]) == [12]


def test_a_change_is_saved_when_the_pit_shuts_down(table):
    table.send("E0 30 0C", wait=0.01)
    table.shut_down()
    table.restart_pit()
    table.run(0.1)
    assert table.read_pit([0x30]) == [12]


def test_requests_beyond_the_queue_are_counted_and_the_rest_answered(documented):
    table = documented
    table.send("90 03 00" * 600, wait=0.3)
    assert table.pit_counts().keys() == {"OVERFLOWS"}
    assert table.status.bridge_cells == {0x03: 170}
