import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.core.counters import Counters
from dsd2010.core.store import Store
from dsd2010.tools.sim.ports import MemoryFiles
from host_tests.support.decoding import counts

# Boards hold such records, so every later release must open this one. Never regenerate it.
# Generation 7; cell n holds 255 - n; one note, 03.
FORMAT_1 = bytes.fromhex(
    "44534453 0100 07000000"
    "fffefdfcfbfaf9f8f7f6f5f4f3f2f1f0efeeedecebeae9e8e7e6e5e4e3e2e1e0"
    "dfdedddcdbdad9d8d7d6d5d4d3d2d1d0cfcecdcccbcac9c8c7c6c5c4c3c2c1c0"
    "bfbebdbcbbbab9b8b7b6b5b4b3b2b1b0afaeadacabaaa9a8a7a6a5a4a3a2a1a0"
    "9f9e9d9c9b9a999897969594939291908f8e8d8c8b8a89888786858483828180"
    "7f7e7d7c7b7a797877767574737271706f6e6d6c6b6a69686766656463626160"
    "5f5e5d5c5b5a595857565554535251504f4e4d4c4b4a49484746454443424140"
    "3f3e3d3c3b3a393837363534333231302f2e2d2c2b2a29282726252423222120"
    "1f1e1d1c1b1a191817161514131211100f0e0d0c0b0a09080706050403020100"
    "03 06284fa2"
)
AP = 0x30


class Flash(MemoryFiles):
    def __init__(self):
        super().__init__()
        self.writes = []
        self.is_failing = False

    def read(self, name):
        if self.is_failing:
            raise OSError(5)
        return super().read(name)

    def write(self, name, data):
        self.writes.append(name)
        if self.is_failing:
            raise OSError(28)
        super().write(name, data)


@pytest.fixture
def flash():
    return Flash()


def start(flash, table=pit_cells.TABLE, notes=0):
    counters = Counters()
    return Store(flash, table, counters, notes), counters


def save(flash, *values):
    store, _ = start(flash)
    for value in values:
        store.write(AP, value)
        assert store.save()


def poll(store, milliseconds, first=0):
    for now in range(first, first + milliseconds):
        if store.is_unsaved:
            store.save_when_settled(now % 2**30)


def with_crc(record):
    return record + zlib.crc32(record).to_bytes(4, "little")


def test_empty_flash_gives_the_defaults_and_is_not_written(flash):
    store, counters = start(flash)
    assert store.save()
    assert (store.cells[AP], store.is_doubtful, counts(counters), flash.writes) == (24, False, {}, [])


@given(st.lists(st.dictionaries(st.integers(2, 257), st.integers(0, 255), max_size=8), max_size=5))
def test_cells_and_notes_survive_any_number_of_restarts(rounds):
    flash = Flash()
    expected = bytearray(start(flash, notes=2)[0].cells)
    for changes in rounds:
        store, _ = start(flash, notes=2)
        for address, value in changes.items():
            store.write(address, value)
            expected[address] = value
        store.save()
    assert start(flash, notes=2)[0].cells == expected


def test_a_record_whose_twin_is_gone_opens_but_may_not_be_the_latest(flash):
    flash.contents["buehne.1"] = FORMAT_1
    store, counters = start(flash, bridge_cells.TABLE, notes=1)
    assert (store.cells[1], store.is_doubtful, counts(counters)) == (254, True, {"STORE_DAMAGED": 1})


def test_a_format_1_record_opens(flash):
    flash.contents["buehne.0"] = flash.contents["buehne.1"] = FORMAT_1
    store, counters = start(flash, bridge_cells.TABLE, notes=1)
    expected = bytearray([*range(255, -1, -1), 3])
    expected[0x7E:0x80] = bridge_cells.TABLE.defaults[0x7E:0x80]
    assert (store.cells, store.is_doubtful, counts(counters)) == (expected, False, {})


def test_notes_that_a_record_lacks_read_as_unused(flash):
    flash.contents["buehne.1"] = FORMAT_1
    assert start(flash, bridge_cells.TABLE, notes=3)[0].cells[256:] == b"\x03\xff\xff"


def test_notes_of_a_later_release_are_carried_along(flash):
    flash.contents["grube.1"] = FORMAT_1
    save(flash, 12)
    assert start(flash, notes=1)[0].cells[256] == 3


def test_one_board_does_not_read_the_cells_of_another(flash):
    save(flash, 12)
    assert start(flash, bridge_cells.TABLE)[0].cells == bridge_cells.TABLE.defaults


@pytest.mark.parametrize(("address", "value"), [(0x00, 0x77), (0x01, 0x77), (AP, 24)])
def test_writing_the_version_or_an_unchanged_value_changes_nothing(flash, address, value):
    store, _ = start(flash)
    store.write(address, value)
    assert (store.cells, store.is_unsaved) == (pit_cells.TABLE.defaults, False)


def test_any_damage_to_the_latest_file_falls_back_to_the_one_before(flash):
    save(flash, 10, 11, 12)
    name = flash.writes[-1]
    good = flash.contents[name]
    flipped = [good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :] for at in range(len(good))]
    cut = [good[:length] for length in range(1, len(good))]
    for damaged in (*flipped, *cut, with_crc(good[:100]), with_crc(b"ELSE" + good[4:-4]), bytes(4)):
        flash.contents[name] = damaged
        store, counters = start(flash)
        assert (store.cells[AP], store.is_doubtful, counts(counters)) == (11, True, {"STORE_DAMAGED": 1})


def test_the_next_save_replaces_the_damaged_file_and_not_the_good_one(flash):
    save(flash, 10, 11)
    flash.contents[flash.writes[-1]] = b"damaged"
    save(flash, 12)
    store, _ = start(flash)
    assert (store.cells[AP], store.is_doubtful) == (12, False)


def test_two_damaged_files_give_the_defaults(flash):
    flash.contents = {"grube.0": b"\xff" * 270, "grube.1": bytes(270)}
    store, counters = start(flash)
    assert (store.cells, counts(counters)) == (pit_cells.TABLE.defaults, {"STORE_DAMAGED": 2})


@pytest.mark.parametrize("name", ["grube.0", "grube.1"])
def test_a_newer_format_is_neither_read_nor_overwritten(flash, name):
    flash.contents[name] = with_crc(b"DSDS\x02\x00" + FORMAT_1[6:-4])
    store, counters = start(flash)
    assert (store.cells[AP], store.is_doubtful, counts(counters)) == (24, True, {"STORE_NEWER": 1})
    store.write(AP, 12)
    poll(store, 1000)
    store.save()
    assert (store.cells[AP], flash.writes) == (12, [])


def test_unreadable_flash_gives_the_defaults(flash):
    save(flash, 12)
    flash.is_failing = True
    store, counters = start(flash)
    assert (store.cells[AP], store.is_doubtful, counts(counters)) == (24, True, {"STORE_DAMAGED": 2})


def test_a_save_after_unreadable_flash_is_not_outranked_by_an_older_file(flash):
    save(flash, 10, 11, 12)
    flash.is_failing = True
    store, _ = start(flash)
    flash.is_failing = False
    store.write(AP, 13)
    assert store.save()
    assert start(flash)[0].cells[AP] == 13


def test_a_failed_write_is_counted_and_tried_again_seconds_later(flash):
    store, counters = start(flash)
    store.write(AP, 12)
    flash.is_failing = True
    poll(store, 4000)
    assert (len(flash.writes), store.is_unsaved, counts(counters)) == (1, True, {"STORE_FAILED": 1})
    assert not store.save()
    flash.is_failing = False
    poll(store, 2000, first=4000)
    assert (start(flash)[0].cells[AP], store.is_unsaved) == (12, False)


@pytest.mark.parametrize("first", [0, 2**30 - 1100], ids=["plain", "across the wrap"])
def test_a_burst_of_changes_becomes_one_write(flash, first):
    store, _ = start(flash)
    for step in range(10):
        store.write(AP, step)
        poll(store, 100, first + 100 * step)
    poll(store, 50, first + 1000)
    assert flash.writes == []
    poll(store, 500, first + 1050)
    assert (len(flash.writes), start(flash)[0].cells[AP]) == (1, 9)
