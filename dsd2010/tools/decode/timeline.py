"""Runs the decoders on their channels, and merges what they find by time."""

import heapq
from collections.abc import Iterator, Mapping

from dsd2010.tools.decode.findings import Finding
from dsd2010.tools.decode.lines import (
    dcc_line,
    feedback_line,
    motorola_line,
    rs232_line,
    s88_line,
    susi_line,
    wire_line,
)
from dsd2010.tools.decode.lines.levels import Levels
from dsd2010.tools.decode.recording import Channel
from dsd2010.tools.decode.roles import Role


def timeline(channels: Mapping[Role, Channel], resolution: float) -> Iterator[Finding]:
    streams: list[Iterator[Finding]] = []
    line = channels.get
    if rail := line(Role.RAIL):
        levels = Levels(rail)
        streams += dcc_line.decode(levels, resolution), motorola_line.decode(levels, resolution)
        streams.append(levels.spikes("rail"))
    if wire := line(Role.WIRE):
        levels = Levels(wire)
        streams += wire_line.decode(levels, resolution), levels.spikes(wire_line.PROTOCOL)
    if clock := line(Role.SUSI_CLOCK):
        streams.append(susi_line.decode(clock, line(Role.SUSI_DATA), resolution))
    if clock := line(Role.FEEDBACK_CLOCK):
        data, strobe = line(Role.FEEDBACK_DATA), line(Role.FEEDBACK_STROBE)
        streams.append(feedback_line.decode(clock, data, strobe, resolution))
    if (clock := line(Role.S88_CLOCK)) and (load := line(Role.S88_PS)):
        streams.append(s88_line.decode(clock, load, line(Role.S88_DATA), line(Role.S88_RESET), resolution))
    if serial := line(Role.RS232_FROM_PIT):
        streams.append(rs232_line.from_pit(serial, resolution))
    if serial := line(Role.RS232_TO_PIT):
        streams.append(rs232_line.to_pit(serial, resolution))
    return heapq.merge(*streams, key=lambda finding: finding.time)
