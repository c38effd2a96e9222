"""DCC on a recorded rail: what the pit's decoder reads, and why it refuses the rest."""

from array import array
from collections.abc import Iterator

import numpy as np

from dsd2010.core import accessory, dcc
from dsd2010.core.counters import RAIL_DAMAGED, Counters
from dsd2010.tools.decode.findings import Finding, Gauge, Limit, Packet, Remark, Violation
from dsd2010.tools.decode.lines.levels import Levels, timer_levels
from dsd2010.tools.decode.recording import Times
from dsd2010.tools.decode.text import hex_text
from dsd2010.tools.decode.words.dcc_words import packet_words
from dsd2010.tools.station.waveforms import DCC_ONE_HALF_US, DCC_ZERO_HALF_US

PROTOCOL = "dcc"

ONE_HALF = Limit("half of a one", dcc.ONE_HALF_MIN_US, dcc.ONE_HALF_MAX_US)
ZERO_HALF = Limit("half of a zero", dcc.ONE_HALF_MAX_US + 1, dcc.ZERO_HALF_MAX_US)
PREAMBLE = Limit("preamble", dcc.PREAMBLE_MIN_HALVES // 2, is_in_bits=True)

_START_BIT_HALVES = 2  # a packet's time is that of its first byte
_BYTE_HALVES = 18  # with the zero before it
_LONGEST_PACKET = dcc.PACKET_MAX_BYTES * _BYTE_HALVES + 2
_LIKELY_PREAMBLE_HALVES = 8
_CLEAN_PREAMBLE = array("H", [DCC_ONE_HALF_US] * dcc.PREAMBLE_MIN_HALVES)
_MFX_LEVELS_US = (50, 100)
_MFX_CONTEXT = 8
_LONGER_THAN_A_ONE = 1.25  # a zero is 1.7 times as long


def decode(levels: Levels, resolution: float) -> Iterator[Finding]:
    gauge = Gauge(PROTOCOL, resolution)
    counters = Counters()
    decoder = dcc.DccDecoder(counters)
    timed = timer_levels(levels.lengths)
    index = 0
    while index < len(timed):
        unread, damaged = index, counters[RAIL_DAMAGED]
        index = decoder.scan(timed, index, len(timed))
        first = index - decoder.length * _BYTE_HALVES - 2 if decoder.length else index
        explained = unread
        for begin, start, data in _mistimed_packets(levels.lengths, unread, first):
            explained = start + len(data) * _BYTE_HALVES + 2
            yield from _explain(levels, begin, start, data, gauge)
        if decoder.length:
            data = bytes(decoder.packet[: decoder.length])
            command = accessory.NO_COMMAND if decoder.command == dcc.EMERGENCY_STOP else decoder.command
            text = packet_words(data, decoder.command)
            yield Packet(float(levels.starts[first + _START_BIT_HALVES]), PROTOCOL, data, text, command)
        elif counters[RAIL_DAMAGED] != damaged and explained < index < len(timed):
            yield from _damage(levels, index - 2, gauge)


def _mistimed_packets(lengths: Times, begin: int, end: int) -> Iterator[tuple[int, int, bytes]]:
    """Packets that pass their check once their timing is put right: (preamble, start bit, bytes).

    Asking for the check keeps cutouts and the rail's other protocols from counting as violations.
    """
    stretch = lengths[begin:end]
    if len(stretch) <= _LIKELY_PREAMBLE_HALVES:
        return
    zeros = np.flatnonzero(stretch >= dcc.ZERO_HALF_SURE_US)
    ones_before = np.diff(zeros, prepend=-1, append=len(stretch)) - 1
    done = begin
    for place in np.flatnonzero(ones_before >= _LIKELY_PREAMBLE_HALVES):
        stop = begin + (int(zeros[place]) if place < len(zeros) else len(stretch))
        preamble = stop - int(ones_before[place])
        if stop <= done or preamble == 0 < dcc.PREAMBLE_MIN_HALVES - stop:
            continue
        preamble = max(preamble, done)
        for start, longest_one in _start_bits(lengths, preamble, stop):
            if start < end - 2 and (data := _retimed(lengths[start : start + _LONGEST_PACKET], longest_one)):
                done = start + len(data) * _BYTE_HALVES + 2
                if done < len(lengths):
                    yield preamble, start, data
                break


def _start_bits(lengths: Times, preamble: int, stop: int) -> Iterator[tuple[int, float]]:
    """Where the packet may begin, each with the length from which a half is a zero's."""
    yield stop, dcc.ZERO_HALF_SURE_US
    yield stop, dcc.ONE_HALF_MAX_US + 1
    # A station that is too fast all over has no sure zeros.
    run = lengths[preamble : min(stop, preamble + _LONGEST_PACKET)]
    if len(run) >= _LONGEST_PACKET // 8:
        parting = float(np.percentile(run, 20)) * _LONGER_THAN_A_ONE
        zeros = np.flatnonzero(run >= parting)
        for place in np.flatnonzero(np.diff(zeros, prepend=-1) > dcc.PREAMBLE_MIN_HALVES):
            yield preamble + int(zeros[place]), parting


def _retimed(lengths: Times, zero_from: float) -> bytes:
    """The shorter half decides a bit, as a zero may be stretched and the end bit run into a cutout."""
    is_zero = lengths[: len(lengths) // 2 * 2].reshape(-1, 2) >= zero_from
    bits = is_zero[:, 0] & is_zero[:, 1]
    for reading in (bits, is_zero[:, 0] | is_zero[:, 1]):
        if not reading[:1].all():
            continue
        clean = np.where(reading, DCC_ZERO_HALF_US, DCC_ONE_HALF_US).repeat(2).astype(np.float64)
        timed = _CLEAN_PREAMBLE + timer_levels(clean)
        decoder = dcc.DccDecoder(Counters())
        read = decoder.scan(timed, 0, len(timed)) - len(_CLEAN_PREAMBLE)
        unequal = int((is_zero[: read // 2, 0] != is_zero[: read // 2, 1]).sum())
        # mfx has unequal halves all over.
        if decoder.length and read == decoder.length * _BYTE_HALVES + 2 and (unequal <= 2 or reading is bits):
            return bytes(decoder.packet[: decoder.length])
    return b""


def _explain(levels: Levels, preamble: int, start: int, data: bytes, gauge: Gauge) -> Iterator[Finding]:
    bits = "".join(f"0{byte:08b}" for byte in data) + "1"
    ones = min(start - preamble, dcc.PREAMBLE_MIN_HALVES)
    limits = [ONE_HALF] * ones + [ONE_HALF if bit == "1" else ZERO_HALF for bit in bits for _ in range(2)]
    violations = [
        violation
        for index, limit in enumerate(limits[:-1], start - ones)  # a cutout may lengthen the last
        for violation in gauge.check(levels.starts[index], levels.lengths[index], limit)
    ]
    time = float(levels.starts[start + _START_BIT_HALVES])
    if ones < dcc.PREAMBLE_MIN_HALVES:
        violations.append(Violation(time, PROTOCOL, ones / 2, PREAMBLE))
    cause = "for its timing" if violations else "as recorded; sample faster to see whether the pit does"
    text = packet_words(data, dcc.command_of(*data[:2]) if len(data) == 3 else accessory.NO_COMMAND)
    remark = Remark(time, PROTOCOL, f"{hex_text(data)} ({text}) is refused {cause}", is_telling=True)
    findings: list[Finding] = [remark, *violations]
    yield from sorted(findings, key=lambda finding: finding.time)


def _is_mfx(lengths: Times) -> bool:
    """A run of its ones passes for a preamble."""
    return bool(
        sum(np.isclose(lengths, nominal, rtol=0.08).sum() for nominal in _MFX_LEVELS_US) == len(lengths)
    )


def _damage(levels: Levels, index: int, gauge: Gauge) -> Iterator[Finding]:
    """The decoder gave up at the bit that begins at `index`."""
    halves = levels.lengths[index : index + 2]
    if _is_mfx(levels.lengths[max(index - _MFX_CONTEXT, 0) : index + _MFX_CONTEXT]):
        return
    limit = ZERO_HALF if halves.min() > dcc.ONE_HALF_MAX_US else ONE_HALF
    violations = [
        violation
        for offset, half in enumerate(halves)
        for violation in gauge.check(levels.starts[index + offset], half, limit)
    ]
    cause = "breaks off here" if violations else "ends here with a wrong check byte or length"
    yield Remark(float(levels.starts[index]), PROTOCOL, f"a damaged packet {cause}")
    yield from violations
