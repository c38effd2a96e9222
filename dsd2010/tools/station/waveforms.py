"""What a command station puts on the rail, as lengths of levels in µs."""

from dsd2010.core import motorola

DCC_ONE_HALF_US = 58
DCC_ZERO_HALF_US = 100
DCC_PREAMBLE_BITS = 16

_MOTOROLA_CELLS_US = {"0": (13, 91), "1": (91, 13)}


def dcc_levels(packet: bytes) -> list[int]:
    """`packet` includes its check byte."""
    bits = "1" * DCC_PREAMBLE_BITS + "".join(f"0{byte:08b}" for byte in packet) + "1"
    return [DCC_ONE_HALF_US if bit == "1" else DCC_ZERO_HALF_US for bit in bits for _ in range(2)]


def motorola_levels(command: int, twin_pause_us: int, pause_us: int) -> list[int]:
    """An accessory's packet and its twin, each followed by its pause."""
    *levels, last = (us for bit in f"{motorola.bits_of(command):018b}" for us in _MOTOROLA_CELLS_US[bit])
    return [*levels, last + twin_pause_us, *levels, last + pause_us]
