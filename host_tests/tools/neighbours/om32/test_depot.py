from dsd2010.tools.neighbours.om32.depot import Depot, Track
from host_tests.support.pit import GO, quick_table

RELAYS, SIGNAL_MODULE, BY_TRACK, AKT1 = 0xB9, 0xBB, 0xBC, 0x10
NO_OTHER_TRACKS = dict.fromkeys((0x11, 0x12, 0x13, 0x02, 0x03), 0)


def depot_with(cells):
    table = quick_table()
    depot = Depot(table)
    table.write_pit(cells)
    table.run(1.1)
    return table, depot


def test_there_are_no_boards_and_no_tracks_while_the_setting_is_off():
    _, depot = depot_with({SIGNAL_MODULE: 2})
    assert (depot.is_in_use, depot.boards, depot.tracks()) == (False, {}, [])


def test_relays_and_signals_follow_a_move_through_the_boards_logic():
    table, depot = depot_with({RELAYS: 2, SIGNAL_MODULE: 2, BY_TRACK: 1, AKT1: 0b101} | NO_OTHER_TRACKS)
    assert sorted(depot.boards) == [0, 1, 2, 3, 4]
    assert depot.tracks() == [Track(1, 1, True, "green"), Track(2, 3, False, "red")]
    table.send("C4 03 00", GO, wait=0)
    table.run_until(lambda: table.bridge.sequence.state, 2)
    assert depot.tracks() == [Track(1, 1, False, "red"), Track(2, 3, False, "red")]
    table.finish_move()
    assert depot.tracks() == [Track(1, 1, False, "red"), Track(2, 3, True, "green")]


def test_a_board_that_restarts_gets_its_relay_back():
    table, depot = depot_with({RELAYS: 2})
    assert depot.tracks()[0] == Track(1, 1, True, None)
    depot.boards[0].restart()
    assert depot.relays_on() == []
    table.run(1.7)
    assert depot.relays_on() == [1]
