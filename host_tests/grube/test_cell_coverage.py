"""Every named cell of the pit has a test of what it does."""

from pathlib import Path

import pytest

from dsd2010.core import pit_cells
from host_tests.support.pit import RED

ONLY_KEPT = {"AKT1": 0x10, "AKT2": 0x11, "AKT3": 0x12, "AKT4": 0x13, "AKT5": 0x02, "AKT6": 0x03, "PG3": 0x33}
TESTED_BY = {
    "OFFSET": "test_the_relay_is_on_while_position_plus_offset",
    "SF1": "test_sf1_never_restores_go",
    "SF3": "test_light_direction_and_flash_come_back",
    "AP": "test_with_dip_1_a_step_left_from_1_is_to_cell_ap",
    "PG1": "test_pg1_inverts",
    "PG2": "test_turn_on_zero_turns",
    "DBG": "test_cells_dbg_and_dbg2",
    "DBG2": "test_cells_dbg_and_dbg2",
    "CNT_ACTIVE": "test_cnt_active_is",
    "BOTH": "test_both_hears",
    "ROCO": "test_roco_takes",
    "INV_DIR_KEY": "test_inv_dir_key_swaps",
    "MAERKLIN": "test_maerklin_227_steps",
    "ZERO_BASED": "test_zero_based_counts",
    "BINARY": "test_the_bytes_are_status_position_target_and_errors",
    "FAST_WIRE": "test_cell_fast_wire_changes",
    "LEARN": "test_the_next_command_is_the_first_of_16",
    "DTC": "test_cell_dtc_makes_the_port_a_dtc",
    "RELAYS": "test_switching_the_setting_off_leaves_all_off_and_red",
    "RELAY_MODULE": "test_the_relay_is_that_of_the_position",
    "SIGNAL_MODULE": "test_no_signal_is_ever_sent_to_a_relay_module",
    "BY_TRACK": "test_the_relay_is_that_of_the_position",
    "SFR": "test_the_line_is_silent_while_cell_sfr_is_off",
    "SFR_BAUD": "test_sfr_baud_sets_the_rate",
    "SFR_LIMIT": "test_sfr_limit_outlasts_a_restart",
    "HEARD_LOW": "test_the_last_address_heard",
    "HEARD_HIGH": "test_the_last_address_heard",
}


@pytest.mark.parametrize("name", [setting.name for setting in pit_cells.TABLE.settings])
def test_the_cell_has_a_test(name):
    sources = [path.read_text(encoding="utf-8") for path in Path(__file__).parent.rglob("test_*.py")]
    assert name in ONLY_KEPT or any(f"def {TESTED_BY[name]}" in source for source in sources)


@pytest.mark.parametrize("value", [0x00, 0xFF])
def test_akt_pg3_and_the_free_bits_of_pg2_are_kept_and_change_nothing(fast, value):
    cells = dict.fromkeys(ONLY_KEPT.values(), value) | {0x32: value & 0x78 | 0x01}
    fast.write_pit(cells)
    fast.press(230, RED)
    assert (fast.started_for(), fast.read_pit(list(cells))) == (3, list(cells.values()))
