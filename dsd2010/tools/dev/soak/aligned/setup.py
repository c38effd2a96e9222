"""How one table of the campaign is built and set."""

import random
from dataclasses import dataclass
from typing import Literal

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.registers import STANDARD_POSITIONS
from dsd2010.tools.bench.quick import QUICK_CELLS

Partner = Literal["PC", "display board", "DTC"]

SFR_THROTTLE = 3

_PARTNERS: tuple[Partner, ...] = ("PC", "display board", "DTC")
_SIGNAL_MODULE = 2
_SHORT_WAITS = dict.fromkeys((bridge_cells.VD, bridge_cells.T2, bridge_cells.T3, bridge_cells.T5), 2)


@dataclass(frozen=True)
class Setup:
    is_wire_fast: bool = True
    positions: int = STANDARD_POSITIONS
    start_position: int = 1
    partner: Partner = "PC"  # on RS232
    is_motorola: bool = False
    are_keys_exact: bool = True
    relays: int = 0
    has_sfr: bool = False
    has_magnet: bool = False
    has_waits: bool = False

    @property
    def dips(self) -> list[int]:
        switches = (self.positions != STANDARD_POSITIONS, self.is_motorola, self.are_keys_exact)
        return [number for number, is_on in enumerate(switches, 1) if is_on]

    @property
    def pit_backup(self) -> dict[int, int]:
        return {
            pit_cells.AP: self.positions,
            pit_cells.FAST_WIRE: UNUSED if self.is_wire_fast else 0,
            pit_cells.DTC: pit_cells.ON if self.partner == "DTC" else UNUSED,
            pit_cells.SIGNAL_MODULE: _SIGNAL_MODULE,
            pit_cells.RELAYS: self.relays,
            pit_cells.SFR: SFR_THROTTLE if self.has_sfr else UNUSED,
        }

    @property
    def bridge_backup(self) -> dict[int, int]:
        return QUICK_CELLS | (_SHORT_WAITS if self.has_waits else {}) | {bridge_cells.AP: self.positions}


def any_setup(chance: random.Random) -> Setup:
    positions = chance.choice((STANDARD_POSITIONS, STANDARD_POSITIONS, STANDARD_POSITIONS, 30, 30, 24))
    partner = chance.choice(_PARTNERS)
    by_dtc = pit_cells.RELAYS_BY_DTC if partner == "DTC" else pit_cells.RELAYS_FOLLOW
    # Short moves from these places pass the magnet, wrap the count and switch the polarity relay.
    start_position = chance.choice((1, 2, positions, positions // 2, positions // 2 + 1))
    return Setup(
        is_wire_fast=chance.random() < 0.6,
        positions=positions,
        start_position=start_position,
        partner=partner,
        is_motorola=chance.random() < 0.4,
        are_keys_exact=chance.random() < 0.5,
        relays=chance.choice((0, pit_cells.RELAYS_FOLLOW, by_dtc)),
        has_sfr=chance.random() < 0.3,
        has_magnet=chance.random() < 0.4,
        has_waits=chance.random() < 0.3,
    )
