"""A command station's key on the virtual rail: "on" and then "off", each three times, as waveforms."""

from dsd2010.core import accessory, pit_cells
from dsd2010.tools.errors import UserError
from dsd2010.tools.sim.rig import Rig
from dsd2010.tools.station.waveforms import dcc_levels, motorola_levels
from dsd2010.tools.station.words import MOTOROLA_PAUSE_US, MOTOROLA_TWIN_PAUSE_US, dcc_packet

_COPIES = 3
_LONGEST_BACKLOG_US = 1_000_000


def press_key(rig: Rig, address: int, *, is_green: bool, is_motorola: bool) -> None:
    if is_motorola and address > pit_cells.LAST_ADDRESSES[1]:
        raise UserError(f"Motorola has the addresses 1 to {pit_cells.LAST_ADDRESSES[1]}, not {address}.")
    if rig.rail_backlog_us > _LONGEST_BACKLOG_US:
        raise UserError("The rail is still busy with earlier keys.")
    for action in (accessory.ON, 0):
        command = accessory.command(address, action | (accessory.GREEN if is_green else 0))
        if is_motorola:
            levels = motorola_levels(command, MOTOROLA_TWIN_PAUSE_US, MOTOROLA_PAUSE_US)
        else:
            levels = dcc_levels(dcc_packet(command))
        rig.send_rail(levels * _COPIES)
