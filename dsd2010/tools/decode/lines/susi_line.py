"""SUSI, from the bridge to its sound module. The commands' codes come from the firmware's encoder."""

import itertools
from collections.abc import Iterator

import numpy as np

from dsd2010.core import susi
from dsd2010.tools.decode.findings import Finding, Gauge, Limit, Packet, Remark, around
from dsd2010.tools.decode.lines import clocked
from dsd2010.tools.decode.recording import Channel, Times
from dsd2010.tools.decode.words.register_words import bit_names

PROTOCOL = "susi"

CLOCK_HALF = around("clock", 64, clocked.TOLERANCE_PERCENT)
PAUSE = Limit("pause after a command", 9000)
ACKNOWLEDGE_WINDOW = Limit("pause after a CV write", 20_000)
REPEAT = Limit("time until the command is repeated", most=200_000)

SPEED, _, FUNCTIONS, _ = susi.state_word(0, 0).to_bytes(4, "little")
WRITE_CV, _VOLUME_CODE, _ = susi.cv_word(susi.VOLUME_CV, 0).to_bytes(3, "little")

COMMAND_BITS = (16, 24)
_BREAK_US = 1000  # of a low clock, which ends a command
_FUNCTION_NAMES = {susi.RUNNING: "F1 running", susi.HOOTER: "F2 hooter", susi.HORN: "F3 horn"}


def bursts(clock: Channel) -> Iterator[tuple[Times, Times]]:
    """The rises and falls of each run of clock pulses."""
    rises, falls = clock.pulses()
    breaks = np.flatnonzero(rises[1:] - falls[:-1] > _BREAK_US) + 1
    for first, end in itertools.pairwise(np.r_[0, breaks, len(rises)]):
        if end > first:
            yield rises[first:end], falls[first:end]


def decode(clock: Channel, data: Channel | None, resolution: float) -> Iterator[Finding]:
    gauge = Gauge(PROTOCOL, resolution)
    last_sent: dict[int, float] = {}
    ended, pause = -np.inf, PAUSE
    for rises, falls in bursts(clock):
        time = float(rises[0])
        yield from gauge.check(time, time - ended, pause)
        ended, pause = falls[-1], PAUSE
        command = clocked.read_bytes(data, falls) if data else b""
        is_cut = time - clock.start < _BREAK_US or clock.end - ended < _BREAK_US
        if data is None:
            yield Remark(time, PROTOCOL, clocked.NO_DATA_LINE)
        elif len(rises) not in COMMAND_BITS or (command[0] == WRITE_CV and len(command) < 3):
            if not is_cut:
                yield Remark(time, PROTOCOL, f"damaged command of {len(rises)} bits")
                if len(rises) >= 2 * COMMAND_BITS[0] and len(rises) % 8 == 0:
                    second = COMMAND_BITS[command[0] == WRITE_CV]
                    yield from gauge.check(time, rises[second] - falls[second - 1], PAUSE)
        elif command[0] == WRITE_CV:
            pause = ACKNOWLEDGE_WINDOW
            yield Packet(time, PROTOCOL, command, _cv_words(command, data, float(ended)))
        elif command[0] in (SPEED, FUNCTIONS):
            yield Packet(time, PROTOCOL, command, _state_words(command))
            yield from gauge.check(time, time - last_sent.get(command[0], time), REPEAT)
            last_sent[command[0]] = time
        elif not is_cut:
            yield Packet(time, PROTOCOL, command, "a command that the bridge does not use")
        yield from clocked.check_clock(gauge, rises, falls, CLOCK_HALF)


def _state_words(command: bytes) -> str:
    if command[0] == SPEED:
        return f"speed {command[1] & 0x7F}"
    return "functions: " + (", ".join(bit_names(command[1], _FUNCTION_NAMES)) or "no sound")


def _cv_words(command: bytes, data: Channel, ended: float) -> str:
    window = np.arange(ended + _BREAK_US / 2, ended + PAUSE.least * 2, _BREAK_US / 2)
    answer = "" if data.levels_at(window[window < data.end]).all() else ", acknowledged"
    return f"write {command[2]} to CV {susi.VOLUME_CV + command[1] - _VOLUME_CODE}{answer}"
