import pytest

from dsd2010.core import bridge_cells, pit_cells
from host_tests.support import default_cells

both_tables = pytest.mark.parametrize("table", [pit_cells.TABLE, bridge_cells.TABLE], ids=["pit", "bridge"])

PIT_NAMES = (
    "02 AKT5 03 AKT6 10 AKT1 11 AKT2 12 AKT3 13 AKT4 20 OFFSET 21 SF1 23 SF3 30 AP 31 PG1 32 PG2 33 PG3 "
)
PIT_NAMES += "80 DBG 81 DBG2 90 CNT_ACTIVE"
BRIDGE_NAMES = """
    00 PP 01 V1L 02 V1R 03 VM 04 VC 05 VD 06 AP 07 VOL 08 PB1 09 PB2 0C FS 0D FBL 0E FT 0F FBR
    10 ST 11 V2L 12 V2R 13 T1 14 T2 15 T3 16 T4 17 T5 18 TB 19 TF 1A TG 1B TINC 1C RM_MAX 1D LR_DLY
    1E SUSI_SLOW 1F SUSI_FAST 20 ID 21 IL 22 IR 30 PD 33 T5_DBG 34 DBG
"""


@pytest.mark.parametrize(
    ("table", "documented"),
    [(pit_cells.TABLE, default_cells.PIT), (bridge_cells.TABLE, default_cells.BRIDGE)],
    ids=["pit", "bridge"],
)
def test_defaults_and_version_cells_are_the_documented_ones(table, documented):
    assert len(table.defaults) == 256
    assert [None if table.is_version(at) else cell for at, cell in enumerate(table.defaults)] == documented


@pytest.mark.parametrize(
    ("table", "names"),
    [(pit_cells.TABLE, PIT_NAMES), (bridge_cells.TABLE, BRIDGE_NAMES)],
    ids=["pit", "bridge"],
)
def test_documented_cells_keep_their_names(table, names):
    words = names.split()
    documented = {(int(address, 16), name) for address, name in zip(words[::2], words[1::2], strict=True)}
    assert documented <= {(setting.address, setting.name) for setting in table.settings}


@both_tables
def test_no_cell_or_name_is_described_twice(table):
    assert len({setting.address for setting in table.settings}) == len(table.settings)
    assert len({setting.name for setting in table.settings}) == len(table.settings)


@both_tables
def test_every_default_is_within_its_range_or_the_ff_of_a_new_cell(table):
    new_cells = (*range(0xB0, 0xC0), *range(0xF0, 0x100)) if table is pit_cells.TABLE else range(0x40, 0x70)
    for each in table.settings:
        assert each.default == 0xFF if each.address in new_cells else each.low <= each.default <= each.high
