"""From what the user types, such as `229 green` or `raw B9 F8 41`, to the words that go out."""

import functools
import operator
import re
from dataclasses import dataclass

from dsd2010.core import accessory
from dsd2010.core.dcc import PACKET_MAX_BYTES
from dsd2010.tools.errors import UserError
from dsd2010.tools.station import words

EXAMPLES = "229 green, 226 red on, raw B9 F8 41"

_LAST_DCC_ADDRESS = 2044
_LAST_MOTOROLA_ADDRESS = 320
_COLOURS = {"red": 0, "green": accessory.GREEN}
_ACTIONS = {"on": (accessory.ON,), "off": (0,), None: (accessory.ON, 0)}
_ORDER = re.compile(
    r"(?:(?P<address>[0-9]{1,9}) (?P<colour>red|green)(?: (?P<action>on|off))?"
    r"|raw(?P<hex>(?: (?:[0-9a-f]{2})+(?= )(?! red | green ))+)) "
)


@dataclass(frozen=True)
class Order:
    text: str
    words: list[int]


def parse(text: str, is_motorola: bool, copies: int) -> list[Order]:
    rest = "".join(f"{word} " for word in text.lower().replace(",", " ").split())
    orders = []
    while rest:
        found = _ORDER.match(rest)
        if not found:
            raise UserError(f"{rest.strip()[:40]!r} is not a command. Write them like these: {EXAMPLES}.")
        if not found["hex"]:
            orders.append(_key(int(found["address"]), found["colour"], found["action"], is_motorola, copies))
        elif is_motorola:
            raise UserError("Raw packets are DCC. Leave --motorola out.")
        else:
            orders.append(_raw(bytes.fromhex(found["hex"]), copies))
        rest = rest[found.end() :]
    return orders


def _key(address: int, colour: str, action: str | None, is_motorola: bool, copies: int) -> Order:
    protocol, last = ("Motorola", _LAST_MOTOROLA_ADDRESS) if is_motorola else ("DCC", _LAST_DCC_ADDRESS)
    if not 1 <= address <= last:
        raise UserError(f"{protocol} has the addresses 1 to {last}, not {address}.")
    commands = [accessory.command(address, _COLOURS[colour] | on) for on in _ACTIONS[action]]
    text = f"{protocol} {address} {colour} {action or 'on, then off'}"
    if is_motorola:
        return Order(text, [word for each in commands for word in words.motorola_words(each) * copies])
    packets = [words.dcc_packet(each) for each in commands]
    return Order(f"{text}: {', '.join(map(_hex, packets))}", _dcc_words(packets, copies))


def _raw(packet: bytes, copies: int) -> Order:
    if not 2 <= len(packet) <= PACKET_MAX_BYTES:
        raise UserError(f"A raw packet has 2 to {PACKET_MAX_BYTES} bytes, the check byte included.")
    check = functools.reduce(operator.xor, packet[:-1])
    remark = "" if check == packet[-1] else f", as it is; its check byte should be {check:02X}"
    return Order(f"DCC {_hex(packet)}{remark}", _dcc_words([packet], copies))


def _dcc_words(packets: list[bytes], copies: int) -> list[int]:
    """An idle packet follows each: a decoder need not take two of its own in a row."""
    return [word for packet in packets for word in [*words.dcc_words(packet), words.DCC_IDLE_WORD] * copies]


def _hex(packet: bytes) -> str:
    return packet.hex(" ").upper()
