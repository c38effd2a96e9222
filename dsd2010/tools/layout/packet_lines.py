"""DCC packets as text: one a line, in hex."""

import codecs
import operator
import re
from collections.abc import Callable
from functools import reduce

from dsd2010.core.dcc import PACKET_MAX_BYTES

LONGEST_LINE = 1024
_LONGEST_QUOTE = 40
_EXAMPLE = "B9 F8 41"
_DOS_END_OF_FILE = b"\x1a"


class PacketLines:
    """Takes text in pieces of any size."""

    def __init__(self, on_packet: Callable[[bytes], None], warn: Callable[[str], None]) -> None:
        self._on_packet = on_packet
        self._warn = warn
        self._line = b""

    def feed(self, data: bytes) -> None:
        # Without its zero bytes, hex in UTF-16 is ASCII.
        first, *others = re.split(rb"[\r\n]", data.translate(None, b"\0" + _DOS_END_OF_FILE))
        self._extend(first)
        for piece in others:
            self.end_line()
            self._extend(piece)

    def end_line(self) -> None:
        line, self._line = self._line, b""
        if not line:
            return
        text = (
            line.removeprefix(codecs.BOM_UTF16_LE).removeprefix(codecs.BOM_UTF16_BE).decode(errors="replace")
        )
        text = text.replace("\N{ZERO WIDTH NO-BREAK SPACE}", "").strip()
        try:
            if len(line) > LONGEST_LINE:
                raise ValueError(f"it is longer than {LONGEST_LINE} characters")
            packet = _packet_of(text)
        except ValueError as error:
            self._warn(
                f"Track line {_quoted(text)} skipped: {error}. Write a packet a line, like {_EXAMPLE}."
            )
            return
        if packet:
            check = reduce(operator.xor, packet[:-1])
            if check != packet[-1]:
                self._warn(
                    f"Track line {_quoted(text)} sent as it is, but its check byte should be {check:02X}."
                )
            self._on_packet(packet)

    def _extend(self, piece: bytes) -> None:
        self._line = (self._line + piece)[: LONGEST_LINE + 1]


def _packet_of(text: str) -> bytes:
    """Empty for a line that holds nothing."""
    packet = b"".join(map(_bytes_of, text.partition("#")[0].replace(",", " ").split()))
    if len(packet) == 1:
        raise ValueError("one byte is too short for a packet and its check byte")
    if len(packet) > PACKET_MAX_BYTES:
        raise ValueError(f"it has {len(packet)} bytes, and a packet has at most {PACKET_MAX_BYTES}")
    return packet


def _bytes_of(word: str) -> bytes:
    digits = word[2:].zfill(2) if len(word) > 2 and word[:2] in ("0x", "0X") else word
    if not re.fullmatch("[0-9a-fA-F]+", digits):
        raise ValueError(f"{_quoted(word)} is not hex")
    if len(digits) % 2:
        raise ValueError(f"{_quoted(word)} has an odd number of digits")
    return bytes.fromhex(digits)


def _quoted(text: str) -> str:
    """With control characters escaped, as it goes to a terminal."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")
