import pytest

from dsd2010.core import accessory
from dsd2010.core.address_slots import NO_SLOT, find_slot, slot_cells
from host_tests.support import default_cells
from host_tests.support.rail import track_key

DCC, MOTOROLA = 0x00, 0x80


def on(address, green):
    return accessory.command(address, accessory.ON | accessory.GREEN * green)


@pytest.fixture
def cells():
    return bytearray(cell or 0 for cell in default_cells.PIT)


@pytest.mark.parametrize(("half", "addresses"), [(DCC, range(-3, 2045)), (MOTOROLA, range(1, 321))])
def test_the_default_cells_listen_to_225_to_240_and_nothing_else(cells, half, addresses):
    expected = {(225 + index, green): 0x04 + index for index in range(4) for green in (False, True)}
    expected |= {track_key(track): 0x07 + track for track in range(1, 9)}
    expected |= {track_key(track): 0x37 + track for track in range(9, 25)}
    found = {
        (at, green): find_slot(cells, on(at, green), half) for at in addresses for green in (False, True)
    }
    assert {key: slot for key, slot in found.items() if slot != NO_SLOT} == expected


def test_a_dcc_slot_holds_the_tail_of_the_on_packet():
    # 133 red on is A2 F8 5A.
    assert slot_cells(0x08, accessory.command(133, 0)) == [(0x08, 0x5A), (0x18, 0xF0), (0x28, 0x89)]


def test_a_function_slot_holds_the_green_code_whichever_colour_is_given():
    # 133 green on is A2 F9 5B.
    for green in (False, True):
        assert slot_cells(0x04, on(133, green)) == [(0x04, 0x5B), (0x14, 0xF2), (0x24, 0x89)]


def test_a_motorola_slot_holds_trits_and_doubled_bits():
    # 134 is decoder 34, trits 1 2 0 1, pair 1.
    assert slot_cells(0x40, on(134, False), MOTOROLA) == [(0xC0, 0x03), (0xD0, 0x8C), (0xE0, 0x33)]


@pytest.mark.parametrize("cell", [0x08, 0x18, 0x28])
def test_all_three_cells_must_match(cells, cell):
    cells[cell] ^= 0x10
    assert find_slot(cells, on(229, False), DCC) == NO_SLOT
    assert find_slot(cells, on(229, False), MOTOROLA) == 0x08


@pytest.mark.parametrize("filler", [0x00, 0xFF])
def test_blank_cells_listen_to_nothing(filler):
    cells = bytearray([filler] * 256)
    for half, addresses in ((DCC, (-3, 252, 1789, 2044)), (MOTOROLA, (160, 317, 320))):
        assert {find_slot(cells, on(at, green), half) for at in addresses for green in (0, 1)} == {NO_SLOT}
