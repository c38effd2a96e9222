"""Motorola on a recorded rail: what the pit's decoder reads, and why it refuses the rest."""

import itertools
from collections.abc import Iterator

import numpy as np

from dsd2010.core import accessory, motorola
from dsd2010.core.counters import RAIL_PACKETS, Counters
from dsd2010.core.motorola import PACKET_LEVELS
from dsd2010.tools.decode.findings import Finding, Gauge, Limit, Packet, Remark
from dsd2010.tools.decode.lines.levels import Levels, timer_levels
from dsd2010.tools.decode.recording import Times
from dsd2010.tools.decode.words.dcc_words import accessory_words

PROTOCOL = "motorola"

SHORT_PULSE = Limit("short pulse", most=motorola.SHORT_PULSE_MAX_US)
LONG_PULSE = Limit("long pulse", motorola.LONG_PULSE_MIN_US, motorola.LONG_PULSE_MAX_US)
CELL = Limit("bit cell", motorola.CELL_MIN_US, motorola.CELL_MAX_US)
TWIN_PAUSE = Limit("pause between the two copies", motorola.PAUSE_MIN_US, motorola.TWIN_PAUSE_MAX_US)

_PAIR_LEVELS = 2 * PACKET_LEVELS + 1
_LOCOMOTIVE_CELL_FROM_US = 160  # theirs are twice as long
_LOPSIDED = 0.18  # of a cell, between its pulse and its middle; mfx reaches a sixth


def decode(levels: Levels, resolution: float) -> Iterator[Finding]:
    gauge = Gauge(PROTOCOL, resolution)
    lengths = levels.lengths
    done = 0
    for first in itertools.chain([0], map(int, np.flatnonzero(lengths >= motorola.PAUSE_MIN_US) + 1)):
        if first < done or not _is_packet_shaped(lengths[first : first + PACKET_LEVELS]):
            continue
        pair = lengths[first : first + _PAIR_LEVELS]
        is_for_locomotive = np.median(_cells(pair[:PACKET_LEVELS])) >= _LOCOMOTIVE_CELL_FROM_US
        time = float(levels.starts[first])
        if packet := _read_pair(time, pair, bool(is_for_locomotive)):
            done = first + _PAIR_LEVELS
            yield packet
        elif not is_for_locomotive and first + PACKET_LEVELS < len(lengths):
            twin = pair[PACKET_LEVELS + 1 :]
            has_twin = _is_packet_shaped(twin) and _bits(twin) == _bits(pair)
            is_next_pair = has_twin and _read_pair(time, lengths[first + PACKET_LEVELS + 1 :][:_PAIR_LEVELS])
            count = _PAIR_LEVELS if has_twin and not is_next_pair else PACKET_LEVELS
            done = first + count
            yield from _explain(levels.starts[first:done], pair[:count], gauge)


def _cells(packet: Times) -> Times:
    return packet[:-1:2] + packet[1::2]


def _is_packet_shaped(packet: Times) -> bool:
    if len(packet) < PACKET_LEVELS:
        return False
    cells = _cells(packet)
    return bool((abs(packet[:-1:2] / cells - 0.5) > _LOPSIDED).mean() > 0.8 and cells.max() < 2 * cells.min())


def _bits(packet: Times) -> int:
    pulses = packet[:PACKET_LEVELS:2]
    middle = np.median(_cells(packet[:PACKET_LEVELS])) / 2
    return int("".join("1" if pulse > middle else "0" for pulse in pulses), 2)


def _read_pair(time: float, pair: Times, is_for_locomotive: bool = False) -> Packet | None:
    counters = Counters()
    decoder = motorola.MotorolaDecoder(counters)
    timed = timer_levels(pair / 2 if is_for_locomotive else pair)
    decoder.scan(timed, 0, len(timed))
    if not counters[RAIL_PACKETS]:
        return None
    data = _bits(pair).to_bytes(3)
    if is_for_locomotive:
        return Packet(time, PROTOCOL, data, "locomotive packet")
    return Packet(time, PROTOCOL, data, _words(decoder.command), decoder.command)


def _words(command: int) -> str:
    return "packet for no accessory" if command == accessory.NO_COMMAND else accessory_words(command)


def _explain(starts: Times, lengths: Times, gauge: Gauge) -> Iterator[Finding]:
    violations = list(_check(starts[:PACKET_LEVELS], lengths[:PACKET_LEVELS], gauge))
    cause = "as no equal copy follows"
    if len(lengths) == _PAIR_LEVELS:
        violations += gauge.check(starts[PACKET_LEVELS], lengths[PACKET_LEVELS], TWIN_PAUSE)
        violations += _check(starts[-PACKET_LEVELS:], lengths[-PACKET_LEVELS:], gauge)
        cause = "for its timing" if violations else "as recorded; sample faster to see whether the pit does"
    command = motorola.command_of(_bits(lengths))
    text = f"{_words(command)} is refused {cause}"
    yield Remark(float(starts[0]), PROTOCOL, text, len(lengths) == _PAIR_LEVELS and command >= 0)
    yield from violations


def _check(starts: Times, packet: Times, gauge: Gauge) -> Iterator[Finding]:
    cells = _cells(packet)
    for bit, (time, pulse) in enumerate(zip(starts[::2], packet[::2], strict=True)):
        yield from gauge.check(time, pulse, LONG_PULSE if pulse > np.median(cells) / 2 else SHORT_PULSE)
        if bit < len(cells):
            yield from gauge.check(time, cells[bit], CELL)
