"""Packets as words for the PIO programs of `drivers/selftest/station.py`."""

from dsd2010.core import dcc, motorola
from dsd2010.tools.station.waveforms import DCC_PREAMBLE_BITS

MOTOROLA_TWIN_PAUSE_US = 650  # with the rest of the last cell, within the usual 625 to 760
MOTOROLA_PAUSE_US = 4000

_DCC_WORD_BITS = 27
_MOTOROLA_PAUSE_BITS = 14
_MOTOROLA_OVERHEAD_US = 4


def dcc_words(packet: bytes) -> list[int]:
    """`packet` includes its check byte. Its end bit is the first one of whatever follows."""
    bits = "".join(f"0{byte:08b}" for byte in packet)
    words = [
        int(bits[start : start + _DCC_WORD_BITS].ljust(_DCC_WORD_BITS, "1"), 2)
        for start in range(0, len(bits), _DCC_WORD_BITS)
    ]
    words[0] |= 1 + DCC_PREAMBLE_BITS << _DCC_WORD_BITS
    return words


(DCC_IDLE_WORD,) = dcc_words(b"\xff\x00\xff")


def dcc_packet(command: int) -> bytes:
    first, second = dcc.bytes_of(command).to_bytes(2)
    return bytes((first, second, first ^ second))


def motorola_words(command: int) -> list[int]:
    """The packet and its twin."""
    return [
        motorola.bits_of(command) << _MOTOROLA_PAUSE_BITS | pause_us - _MOTOROLA_OVERHEAD_US
        for pause_us in (MOTOROLA_TWIN_PAUSE_US, MOTOROLA_PAUSE_US)
    ]
