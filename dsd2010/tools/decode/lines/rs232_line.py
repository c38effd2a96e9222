"""RS232 between the pit and a PC or display board, on either side of the level shifter."""

import itertools
from collections import deque
from collections.abc import Iterator

from dsd2010.core import pc_commands, pc_infos
from dsd2010.core.counters import Counters
from dsd2010.grube.pc.pc_input import CUT_OFF_AFTER_MS
from dsd2010.tools.decode.findings import Finding, Gauge, Limit, Packet, Remark, Violation
from dsd2010.tools.decode.lines import uart
from dsd2010.tools.decode.recording import Channel
from dsd2010.tools.decode.text import hex_text
from dsd2010.tools.decode.words.rs232_words import command_words, info_words

PROTOCOL = "rs232"

# The pauses are given as "about". The pit counts them in whole milliseconds from the start of a byte,
# so that between infos can fall short by a byte's length.
BYTE_PAUSE = Limit("pause between the pit's bytes", 1800)
INFO_PAUSE = Limit("pause between infos", pc_infos.INFO_PAUSE_MS * 1000 - uart.BYTE_US)
COMMAND_PAUSE = Limit("pause inside a command", most=CUT_OFF_AFTER_MS * 1000)

_SYNC = pc_infos.SYNC_INFO.to_bytes(3)
_BYTES_TO_FIND_SYNC = 64
_POLARITY_FROM_EDGES = 2000


def from_pit(line: Channel, resolution: float) -> Iterator[Finding]:
    gauge = Gauge(PROTOCOL, resolution)
    stream = _read_bytes(line, gauge)
    head = list(itertools.islice(stream, _BYTES_TO_FIND_SYNC))
    # The first sync also tells where the infos before it began.
    cut_off = max(bytes(byte.value or 0 for byte in head).find(_SYNC), 0) % 3
    parser = pc_infos.InfoParser()
    for value in _SYNC:
        parser.feed(value)
    held: deque[uart.Byte] = deque()
    ended: float | None = None
    for byte in itertools.chain(head[cut_off:], stream):
        held.append(byte)
        info = parser.feed(byte.value or 0)
        if len(held) < 3:
            continue
        if [each.value for each in held] == list(_SYNC):
            info = pc_infos.SYNC_INFO  # the parser keeps it to itself
        if info == pc_infos.NO_INFO or any(each.value is None for each in held):
            ended = None
            yield from _stray([held.popleft()], "from the pit outside any info")
            continue
        yield Packet(held[0].time, PROTOCOL, info.to_bytes(3), info_words(info.to_bytes(3)))
        for each, pause in zip(held, (INFO_PAUSE, BYTE_PAUSE, BYTE_PAUSE), strict=True):
            if ended is not None:
                yield from gauge.check(each.time, each.time - ended, pause)
            yield from each.violations
            ended = each.time + uart.BYTE_US
        held.clear()
    yield from _violations(list(held))


def to_pit(line: Channel, resolution: float) -> Iterator[Finding]:
    gauge = Gauge(PROTOCOL, resolution)
    parser = pc_commands.CommandParser(Counters())
    held: list[uart.Byte] = []
    for byte in _read_bytes(line, gauge):
        late = list(gauge.check(byte.time, byte.time - held[-1].time, COMMAND_PAUSE)) if held else []
        if held and (late or byte.value is None):
            parser.give_up()
            yield from _stray(held, "to the pit: command cut off")
            yield from late
            held = []
        outcome = pc_commands.BROKEN if byte.value is None else parser.feed(byte.value)
        held.append(byte)
        if outcome == pc_commands.COMPLETE:
            text = command_words(parser.kind, parser.first, parser.second)
            yield Packet(held[0].time, PROTOCOL, bytes(each.value or 0 for each in held), text)
            yield from _violations(held)
            held = []
        elif outcome == pc_commands.BROKEN:
            broken, held = (held[:-1], [byte]) if parser.missing else (held, [])
            yield from _stray(broken, "to the pit: no whole, known command")
    yield from _violations(held)


def _read_bytes(line: Channel, gauge: Gauge) -> Iterator[uart.Byte]:
    """The polarity is the one with fewer faults."""
    excerpt = line.excerpt(0, _POLARITY_FROM_EDGES)

    def faults(is_inverted: bool) -> int:
        found = uart.read_bytes(excerpt, is_inverted, gauge)
        return sum(byte.value is None for byte in found)

    return uart.read_bytes(line, faults(True) < faults(False), gauge)


def _stray(found: list[uart.Byte], text: str) -> Iterator[Finding]:
    if any(byte.value is None for byte in found):
        yield Remark(found[0].time, PROTOCOL, "framing error: a start or stop bit is missing")
    else:
        yield Remark(found[0].time, PROTOCOL, f"{hex_text(bytes(byte.value or 0 for byte in found))} {text}")
    yield from _violations(found)


def _violations(found: list[uart.Byte]) -> list[Violation]:
    return [violation for byte in found for violation in byte.violations]
