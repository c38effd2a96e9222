"""What the campaigns put on the rail."""

import random

from dsd2010.core import accessory, motorola
from dsd2010.core.pit_cells import DEFAULT_BASE_ADDRESS
from dsd2010.tools.station.waveforms import dcc_levels
from dsd2010.tools.station.words import dcc_packet

LIGHT_KEY = DEFAULT_BASE_ADDRESS
STEP_KEY = DEFAULT_BASE_ADDRESS + 1
TURN_KEY = DEFAULT_BASE_ADDRESS + 2
DIRECTION_KEY = DEFAULT_BASE_ADDRESS + 3

_FIRST_TRACK_KEY = DEFAULT_BASE_ADDRESS + 4
_MOTOROLA_BITS = 18


def key_levels(address: int, is_green: bool, is_motorola: bool) -> list[int]:
    """One press, sent once."""
    command = accessory.command(address, accessory.ON | (accessory.GREEN if is_green else 0))
    if not is_motorola:
        return [*dcc_levels(dcc_packet(command)), 58, 58, 58, 58]
    bits = f"{motorola.bits_of(command):0{_MOTOROLA_BITS}b}"
    packet = [level for bit in bits for level in ((91, 13) if bit == "1" else (13, 91))][:-1]
    return [750, *packet, 700, *packet, 750, 13]


def track_levels(track: int, is_motorola: bool) -> list[int]:
    return key_levels(_FIRST_TRACK_KEY + (track - 1) // 2, track % 2 == 0, is_motorola)


def foreign_levels(chance: random.Random, is_motorola: bool) -> list[int]:
    """A packet for another decoder. DCC's is nearly all ones, which makes the most edges."""
    if is_motorola:
        return key_levels(chance.randint(1, 200), chance.random() < 0.5, True)
    return dcc_levels(chance.choice((b"\xff\x00\xff", b"\x7f\xbf\xc0", b"\xe7\xff\x3f\xff\xd8")))
