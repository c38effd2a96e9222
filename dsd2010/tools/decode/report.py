"""Prints the channels, the timeline and the violations."""

import json
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TextIO

import numpy as np

from dsd2010.core import accessory
from dsd2010.tools.decode.findings import Finding, Limit, Packet, Remark, Violation
from dsd2010.tools.decode.recording import Channel, Recording
from dsd2010.tools.decode.roles import DESCRIPTIONS, Role
from dsd2010.tools.decode.text import duration_text, hex_text, printable, rate_text
from dsd2010.tools.decode.words.dcc_words import colour_of

_COARSE_FROM_US = 8
_LIST_IN_MEMORY_BYTES = 1 << 20
_EDGES_DESCRIBED = 10_000
_TITLES = {"dcc": "DCC", "motorola": "Motorola", "susi": "SUSI", "s88": "S88", "rs232": "RS232"}


def channel_lines(
    recording: Recording, chosen: Mapping[Role, Channel], given: Iterable[Role]
) -> Iterator[str]:
    resolution = duration_text(recording.resolution)
    sampling = f"at {rate_text(recording.samplerate)}" if recording.samplerate else "at an unstated rate"
    if recording.resolution < 0.01:
        resolution = "0.01 µs"
    yield f"{(recording.end - recording.start) / 1e6:.3f} s {sampling}; times are good to {resolution}."
    if recording.resolution >= _COARSE_FROM_US:
        yield "That may be too coarse for Motorola, the wire's fast mode and S88. 1 MHz shows all."
    yield from recording.notes
    yield "\nChannels"
    roles = {channel: role for role, channel in chosen.items()}
    names = [printable(channel.name) for channel in recording.channels]
    width = max(map(len, names), default=0)
    for channel, name in zip(recording.channels, names, strict=True):
        if role := roles.get(channel):
            text = (
                f"{DESCRIPTIONS[role]} ({'as given by' if role in given else 'found; change with'} --{role})"
            )
        else:
            text = _without_role(channel)
        yield f"{channel.number:>4}  {name:<{width}}  {text}"


def _without_role(channel: Channel) -> str:
    if not len(channel.edges):
        return "always high" if channel.starts_high else "always low"
    if len(channel.edges) == 1:
        return "not decoded: 1 edge"
    usual = duration_text(float(np.median(np.diff(channel.edges[:_EDGES_DESCRIBED]))))
    return f"not decoded: {len(channel.edges)} edges, typically {usual} apart"


def print_timeline(findings: Iterable[Finding], out: TextIO) -> None:
    packets: Counter[str] = Counter()
    count = 0
    print("\nTimeline (seconds)", file=out)
    # A bad line can give millions of violations.
    with tempfile.SpooledTemporaryFile(_LIST_IN_MEMORY_BYTES, "w+", encoding="utf-8") as violations:
        for finding in findings:
            if isinstance(finding, Violation):
                count += 1
                violations.write(_line(finding, _violation_text(finding)))
            elif isinstance(finding, Remark):
                out.write(_line(finding, f"! {finding.text}"))
            else:
                packets[_title(finding)] += 1
                out.write(_line(finding, f"{finding.text}  [{hex_text(finding.data)}]"))
        totals = ", ".join(f"{number} {title}" for title, number in packets.items())
        print(f"\nValid packets: {totals or 'none'}", file=out)
        print(f"Timing violations: {count or 'none'}", file=out)
        violations.seek(0)
        shutil.copyfileobj(violations, out)


def print_json(findings: Iterable[Finding], out: TextIO) -> int:
    """Returns the number of violations."""
    count = 0
    for finding in findings:
        if isinstance(finding, Packet):
            print(json.dumps(_json_object(finding)), file=out)
        count += isinstance(finding, Violation)
    return count


def _json_object(packet: Packet) -> dict[str, object]:
    fields: dict[str, object] = {
        "t": round(packet.time / 1e6, 4),
        "protocol": packet.protocol,
        "bytes": hex_text(packet.data),
    }
    if packet.command != accessory.NO_COMMAND:
        fields["address"] = accessory.address_of(packet.command)
        fields["colour"] = colour_of(packet.command)
        fields["on"] = bool(packet.command & accessory.ON)
    return fields


def _title(finding: Finding) -> str:
    return _TITLES.get(finding.protocol, finding.protocol.partition("-")[0])


def _line(finding: Finding, text: str) -> str:
    return f"{finding.time / 1e6:>11.6f}  {_title(finding):<8}  {text}\n"


def _violation_text(violation: Violation) -> str:
    limit = violation.limit
    is_short = violation.measured < limit.least
    bound = f"at least {_amount(limit.least, limit)}" if is_short else f"at most {_amount(limit.most, limit)}"
    return f"{limit.what}: {_amount(violation.measured, limit)}, limit {bound}"


def _amount(value: float, limit: Limit) -> str:
    return f"{value:g} bits" if limit.is_in_bits else duration_text(value)
