"""Finds which channel carries what, from the signals alone."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from dsd2010.core import feedback, registers
from dsd2010.tools.decode.findings import Packet, Remark
from dsd2010.tools.decode.lines import clocked, feedback_line, s88_line, susi_line
from dsd2010.tools.decode.recording import Channel, Recording, number_of
from dsd2010.tools.decode.roles import Role
from dsd2010.tools.decode.timeline import timeline
from dsd2010.tools.errors import UserError

# Each test looks at a few excerpts only, so that a long recording costs no more than a short one.
_EXCERPTS = 5
_EXCERPT_EDGES = 3000
_MOST = 0.7  # the share of a signal that must fit
_FEWEST_S88_BITS = 8

_NEEDS = {
    Role.SUSI_DATA: Role.SUSI_CLOCK,
    Role.FEEDBACK_DATA: Role.FEEDBACK_CLOCK,
    Role.FEEDBACK_STROBE: Role.FEEDBACK_CLOCK,
    Role.S88_CLOCK: Role.S88_PS,
    Role.S88_PS: Role.S88_CLOCK,
    Role.S88_DATA: Role.S88_CLOCK,
    Role.S88_RESET: Role.S88_CLOCK,
}


def assign_roles(recording: Recording, wishes: dict[Role, str]) -> dict[Role, Channel]:
    """`wishes` are the user's, by name or number. The other roles are looked for."""
    by_number = {channel.number: channel for channel in recording.channels}
    names = {number: channel.name for number, channel in by_number.items()}
    given = {role: by_number[number_of(wanted, names)] for role, wanted in wishes.items()}
    for (role, channel), (other_role, other) in itertools.combinations(given.items(), 2):
        if channel is other:
            raise UserError(f"--{role} and --{other_role} name the same channel.")
    chosen = _Search(recording, dict(given)).run()
    for role in given:
        if role in _NEEDS and _NEEDS[role] not in chosen:
            raise UserError(f"--{role} needs another line, which was not found. Give --{_NEEDS[role]} too.")
    return chosen


class _Search:
    """The protocols with the strongest checks choose first. A score of 0 means no."""

    def __init__(self, recording: Recording, given: dict[Role, Channel]) -> None:
        self._channels = [channel for channel in recording.channels if len(channel.edges)]
        self._resolution = recording.resolution
        self._chosen = given

    def run(self) -> dict[Role, Channel]:
        self._choose(Role.RAIL, lambda line: self._count(Role.RAIL, line)[0])
        self._choose(Role.WIRE, self._wire_score)
        self._find_susi()
        self._find_feedback()
        self._find_s88()
        self._choose(Role.RS232_FROM_PIT, lambda line: self._serial_score(Role.RS232_FROM_PIT, line))
        self._choose(Role.RS232_TO_PIT, lambda line: self._serial_score(Role.RS232_TO_PIT, line))
        return self._chosen

    def _free(self) -> list[Channel]:
        return [channel for channel in self._channels if channel not in self._chosen.values()]

    def _choose(self, role: Role, score: Callable[[Channel], float]) -> Channel | None:
        if role not in self._chosen:
            scores = {channel: score(channel) for channel in self._free()}
            if any(scores.values()):
                self._chosen[role] = max(scores, key=lambda channel: scores[channel])
        return self._chosen.get(role)

    def _count(self, role: Role, line: Channel) -> tuple[int, int]:
        """How much speaks for the role, and how much does not."""
        good = bad = 0
        for excerpt in _excerpts(line):
            for finding in timeline({role: excerpt}, self._resolution):
                if isinstance(finding, Packet) or (isinstance(finding, Remark) and finding.is_telling):
                    good += 1
                elif isinstance(finding, Remark):
                    bad += 1
        return good, bad

    def _wire_score(self, line: Channel) -> float:
        good, bad = self._count(Role.WIRE, line)
        return good if good * 50 > bad else 0

    def _serial_score(self, role: Role, line: Channel) -> float:
        good, bad = self._count(role, line)
        return good if good * 3 > bad else 0

    def _find_susi(self) -> None:
        if clock := self._choose(Role.SUSI_CLOCK, self._susi_clock_score):
            self._choose(Role.SUSI_DATA, lambda data: _susi_commands(clock, data))

    def _susi_clock_score(self, clock: Channel) -> float:
        """S88 can come in bursts of 16 too, so the commands must be SUSI's, or else the period."""
        runs = [rises for excerpt in _excerpts(clock) for rises, _ in susi_line.bursts(excerpt)]
        periods = [np.diff(rises) for rises in runs if len(rises) in susi_line.COMMAND_BITS]
        if len(periods) * 3 < max(len(runs), 1):
            return 0
        data_lines = [self._chosen[Role.SUSI_DATA]] if Role.SUSI_DATA in self._chosen else self._free()
        if any(_load_score(clock, line) for line in self._free() if not _susi_commands(clock, line)):
            return 0
        commands = max((_susi_commands(clock, data) for data in data_lines if data is not clock), default=0)
        halves = np.concatenate(periods) / 2
        is_nominal = (halves > susi_line.CLOCK_HALF.least) & (halves < susi_line.CLOCK_HALF.most)
        return commands + bool(is_nominal.all())

    def _find_feedback(self) -> None:
        if clock := self._choose(Role.FEEDBACK_CLOCK, _feedback_clock_score):
            self._choose(Role.FEEDBACK_STROBE, lambda strobe: _strobe_score(clock, strobe))
            self._choose(Role.FEEDBACK_DATA, lambda data: self._follows(clock, data))

    def _find_s88(self) -> None:
        def clock_score(clock: Channel) -> float:
            loads = [self._chosen[Role.S88_PS]] if Role.S88_PS in self._chosen else self._free()
            return len(clock.edges) * any(_load_score(clock, load) for load in loads)

        clock = self._choose(Role.S88_CLOCK, clock_score)
        if clock and (load := self._choose(Role.S88_PS, lambda load: _load_score(clock, load))):
            self._choose(Role.S88_RESET, lambda reset: _reset_score(clock, load, reset))
            self._choose(Role.S88_DATA, lambda data: self._s88_data_score(clock, load, data))

    def _follows(self, clock: Channel, data: Channel) -> float:
        """The share of the data's edges that come a fixed time after the clock's rises."""
        rises = np.ascontiguousarray(clock.rises)
        edges = data.edges[:: len(data.edges) // _EXCERPT_EDGES + 1]
        if len(rises) < 2 or not len(edges := edges[edges >= rises[0] - self._resolution]):
            return 0
        period = np.median(np.diff(rises[:_EXCERPT_EDGES]))
        if (np.diff(data.edges[:_EXCERPT_EDGES]) < period / 2).sum() > len(edges) * (1 - _MOST):
            return 0
        early = min(self._resolution, period / 4)
        delays = edges - rises[np.maximum(rises.searchsorted(edges + early, "right") - 1, 0)]
        usual = np.median(delays)
        share = float((abs(delays - usual) <= period / 8 + early).mean())
        return share if share > _MOST and usual < period else 0

    def _s88_data_score(self, clock: Channel, load: Channel, data: Channel) -> float:
        """The line from the next module follows the clock too. The pit's repeats it after its own bytes."""
        if not self._follows(clock, data):
            return 0
        score = 1.0
        for _, falls in itertools.islice(s88_line.reads(clock, load), _EXCERPTS):
            contacts = clocked.read_bytes(data, falls)
            position = contacts[feedback.POSITION : feedback.POSITION + 1]
            score += any(0 < byte <= feedback.bcd(registers.MAX_POSITIONS) for byte in position)
            if any(behind := contacts[feedback.LENGTH :]):
                others = (clocked.read_bytes(other, falls) for other in self._free() if other is not data)
                score += 2 * any(other.startswith(behind) for other in others)
        return score


def _excerpts(line: Channel) -> Iterator[Channel]:
    count = len(line.edges)
    if count <= _EXCERPTS * _EXCERPT_EDGES:
        yield line
    else:
        for first in np.linspace(0, count - _EXCERPT_EDGES, _EXCERPTS):
            yield line.excerpt(int(first), _EXCERPT_EDGES)


def _susi_commands(clock: Channel, data: Channel) -> float:
    known = (susi_line.SPEED, susi_line.FUNCTIONS, susi_line.WRITE_CV)
    codes = [
        clocked.read_bytes(data, falls)[0]
        for _, falls in susi_line.bursts(clock.excerpt(0, _EXCERPT_EDGES))
        if len(falls) in susi_line.COMMAND_BITS
    ]
    count = sum(code in known for code in codes)
    return count if count > _MOST * len(codes) else 0


def _feedback_clock_score(clock: Channel) -> float:
    lengths = np.diff(clock.edges[:_EXCERPT_EDGES]) / feedback_line.HALF_BIT_US
    if len(lengths) < feedback_line.FRAME_BITS:
        return 0
    usual = np.median(lengths)
    share = float((abs(lengths / usual - 1) < 0.45).mean())
    return share * len(clock.edges) if 0.5 < usual < 1.7 and share > 0.85 else 0


def _strobe_score(clock: Channel, strobe: Channel) -> float:
    """Data with a single bit set is high once a frame too, but stays so until the next bit."""
    rises, falls = (times[:_EXCERPT_EDGES] for times in clock.pulses())
    marked = np.flatnonzero(strobe.levels_at(falls))
    pulses = np.searchsorted(strobe.edges, falls[-1:]).sum() / 2
    if not len(marked) or pulses > len(marked) + 1 or len(marked) > len(falls) / feedback_line.FRAME_BITS + 2:
        return 0
    is_regular = len(marked) == 1 or np.median(np.diff(marked)) == feedback_line.FRAME_BITS
    return float(is_regular and strobe.levels_at(rises[marked] - 0.001).mean() > _MOST)


def _load_score(clock: Channel, load: Channel) -> float:
    """PS spans one whole clock pulse, and many more follow it."""
    ups, downs = (times[:_EXCERPT_EDGES] for times in load.pulses())
    if not len(ups) or len(clock.edges) < len(load.edges) * _FEWEST_S88_BITS / 2:
        return 0
    before, after = clock.edges.searchsorted(ups), clock.edges.searchsorted(downs, "right")
    is_spanning = (after - before == 2) & ~clock.levels_at(ups - 0.001)
    counts = np.diff(before)
    is_regular = len(counts) < 2 or (counts == np.median(counts)).mean() > 0.5
    share = float(is_spanning.mean())
    return share * len(ups) if share > _MOST and is_regular else 0


def _reset_score(clock: Channel, load: Channel, reset: Channel) -> float:
    """RESET comes between the pulse that loads and the next."""
    ups, downs = (times[:_EXCERPT_EDGES] for times in reset.pulses())
    if not len(ups) or not len(load.rises):
        return 0
    loads = np.ascontiguousarray(load.rises)
    loaded = loads[np.maximum(loads.searchsorted(ups) - 1, 0)]
    since = clock.edges.searchsorted(downs) - clock.edges.searchsorted(loaded)
    share = float(((since == 2) & ~clock.levels_at(ups)).mean())
    return share if share > _MOST else 0
