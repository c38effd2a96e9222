"""Cells RESTART and STORE of both boards, as a PC reads them."""

import errno
import functools
import struct
import zlib

import pytest

from dsd2010.tools.sim import table as virtual
from host_tests.support.pit import quick_table

CELLS = {"grube": [0xF2, 0xF3], "buehne": [0x4E, 0x4F]}
both_boards = pytest.mark.parametrize("board", CELLS)


def readings(table, board):
    return (table.read_pit if board == "grube" else table.read_bridge)(CELLS[board])


def save_a_change(table, board, value):
    (table.write_pit if board == "grube" else table.write_bridge)({0x5F: value})
    table.run(0.3)


def restart(table):
    table.restart_pit()
    table.restart_bridge()
    table.run(0.3)


@both_boards
def test_both_read_255_while_there_is_nothing_to_say(fast, board):
    assert readings(fast, board) == [255, 255]


@pytest.mark.parametrize("is_fast", [True, False], ids=["fast", "documented"])
def test_each_board_tells_its_own_cause_and_flash_never_holds_it(monkeypatch, is_fast):
    quick_table(is_fast=is_fast)  # its flash is kept for other tests, so it is made by the usual boards
    monkeypatch.setattr(virtual, "Pit", functools.partial(virtual.Pit, restart_cause=1))
    monkeypatch.setattr(virtual, "Bridge", functools.partial(virtual.Bridge, restart_cause=2))
    table = quick_table(is_fast=is_fast)
    assert [readings(table, board) for board in CELLS] == [[1, 255], [2, 255]]
    for board in CELLS:
        save_a_change(table, board, 7)
    monkeypatch.undo()
    restart(table)
    assert [readings(table, board) for board in CELLS] == [[255, 255], [255, 255]]


def newer(data):
    record = data[:4] + struct.pack("<H", 2) + data[6:-4]
    return record + struct.pack("<I", zlib.crc32(record))


@both_boards
@pytest.mark.parametrize(
    ("spoil", "value"),
    [(lambda data: data[:-1], 1), (lambda _data: b"", 1), (newer, 2)],
    ids=["cut", "gone", "newer"],
)
def test_store_tells_what_the_start_found(fast, board, spoil, value):
    for change in range(3):
        save_a_change(fast, board, change)
    fast.files.contents[f"{board}.0"] = spoil(fast.files.contents[f"{board}.0"])
    restart(fast)
    assert readings(fast, board) == [255, value]


@both_boards
def test_store_reads_3_until_a_write_succeeds(fast, board):
    def refuse(_name, _data):
        raise OSError(errno.ENOSPC)

    fast.files.write = refuse
    save_a_change(fast, board, 7)
    assert readings(fast, board) == [255, 3]
    del fast.files.write
    fast.run(5)
    assert readings(fast, board) == [255, 255]
