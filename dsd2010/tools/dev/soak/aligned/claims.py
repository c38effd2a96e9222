"""Holds each output's claim against the model's true angle, in each millisecond."""

from dataclasses import dataclass

from dsd2010.tools.dev.soak.aligned import times
from dsd2010.tools.dev.soak.aligned.outputs import ANY_TRACK, NONSENSE, Output, Outputs
from dsd2010.tools.dev.soak.aligned.table import AlignedTable
from dsd2010.tools.dev.soak.table import ALIGNED_DEGREES
from dsd2010.tools.dev.soak.verdict import Figures, Violation

PUSHED_DEGREES = 0.4  # a hand may move the bridge this far from its mark before it must notice

_POLARITY = "white over the wrong polarity"


@dataclass(frozen=True)
class _Moment:
    at_ms: int
    stalled_ms: int
    pit_off_ms: int


@dataclass
class _Lapse:
    """How the bridge ceased to be aligned with a track."""

    began: _Moment
    motor_started: _Moment | None = None


class Judge:
    """Raises Violation. The figures get the longest time for which each output was wrong, by its cause."""

    def __init__(self, table: AlignedTable, outputs: Outputs, figures: Figures) -> None:
        self._table = table
        self._outputs = outputs.all
        self._figures = figures
        self._checks_polarity = table.setup.partner != "DTC"  # there the relay is the PC's
        self._lapses: dict[int, _Lapse] = {}  # the last of each position, and of ANY_TRACK
        self._torn: dict[str, tuple[int, _Moment]] = {}  # when it was last seen, and when it began
        self._wrong_polarity: _Moment | None = None
        self._starts = table.starts
        self._angle = table.model.angle
        self._was_at_rest = True
        self._limit_degrees = ALIGNED_DEGREES
        self.true_position = table.setup.start_position  # 0 while it is not aligned
        table.devices.append(self._run_millisecond)

    def _run_millisecond(self) -> None:
        self._follow_model()
        truth = self.true_position
        for output in self._outputs:
            claim = output.read()
            if claim and claim != truth and not (truth and claim == ANY_TRACK):
                self._judge(output, claim)
        if self._checks_polarity:
            self._judge_polarity()

    def _follow_model(self) -> None:
        table = self._table
        model = table.model
        if not model.is_at_rest:
            truth = 0
            self._limit_degrees = ALIGNED_DEGREES
        else:
            if model.angle != self._angle and self._was_at_rest:
                self._limit_degrees = PUSHED_DEGREES
            truth = model.position if abs(model.degrees_from_mark) <= self._limit_degrees else 0
        self._angle, self._was_at_rest = model.angle, model.is_at_rest
        if self.true_position and truth != self.true_position:
            self._lapses[self.true_position] = self._lapses[ANY_TRACK] = _Lapse(self._now())
        self.true_position = truth
        if table.starts != self._starts:
            self._starts = table.starts
            for lapse in self._lapses.values():
                lapse.motor_started = lapse.motor_started or self._now()

    def _judge(self, output: Output, claim: int) -> None:
        complaint = self._complaint(output, claim)
        if complaint and not (output.is_torn and claim != ANY_TRACK and self._is_only_torn(output)):
            where = {ANY_TRACK: "", NONSENSE: " at no single track"}.get(claim, f" at {claim}")
            model = self._table.model
            truth = f"{model.degrees_from_mark:+.2f}° from {model.position}, power {model.duty:.0%}"
            raise Violation(f"{output.name}: ready{where}, {complaint}; the bridge is {truth}")

    def _complaint(self, output: Output, claim: int) -> str:
        """Empty while the claim is only late, and within its time."""
        table = self._table
        lapse = self._lapses.get(claim)
        if not lapse:
            return "which was never true"
        began = lapse.motor_started or lapse.began
        wire_ms = table.wire_ms(began.at_ms)
        if lapse.motor_started:
            cause = "in a move"
            allowed = -1 if output.holds_moves else output.line_ms + (wire_ms if output.is_bridge_flag else 0)
        else:
            cause = "after a push"
            allowed = times.LOOK_MS + (0 if output.is_on_bridge else wire_ms + output.line_ms)
        was_cut_off = table.cut_off_at >= began.at_ms and not (lapse.motor_started or output.is_on_bridge)
        if was_cut_off or (table.pit_off_at >= began.at_ms and not output.holds_moves):
            cause = "with a board cut off"
            allowed += times.SILENCE_MS
        age = self._age(began, output.outlasts_pit)
        if age > allowed:
            return f"for {age} ms {cause}, where {max(allowed, 0)} are allowed"
        self._figures.peak(f"ms {cause} for {output.name}", age)
        return ""

    def _is_only_torn(self, output: Output) -> bool:
        """The position may be a round of infos older or newer than a "ready" that is true in itself."""
        if not self.true_position and self._complaint(output, ANY_TRACK):
            return False
        now = self._now()
        seen_at, began = self._torn.get(output.name, (0, now))
        began = began if seen_at == now.at_ms - 1 else now
        self._torn[output.name] = now.at_ms, began
        age = self._age(began, True)
        self._figures.peak(f"ms with another round's position for {output.name}", age)
        return age <= output.line_ms

    def _judge_polarity(self) -> None:
        table = self._table
        is_second_half = self.true_position > table.setup.positions // 2
        is_white = self.true_position and table.signal_white.brightness
        if not is_white or table.polarity_relay.is_high == is_second_half:
            self._wrong_polarity = None
            return
        began = self._wrong_polarity = self._wrong_polarity or self._now()
        was_cut_off = table.cut_off_at >= began.at_ms
        allowed = table.wire_ms(began.at_ms) + (times.SILENCE_MS if was_cut_off else 0)
        age = self._age(began, False)
        if age > allowed:
            raise Violation(f"{_POLARITY} at {self.true_position} for {age} ms, where {allowed} are allowed")
        self._figures.peak(
            f"ms {'with a board cut off' if was_cut_off else 'in a move'} for {_POLARITY}", age
        )

    def _now(self) -> _Moment:
        table = self._table
        return _Moment(table.now_ms, table.stalled_ms, table.pit_off_ms)

    def _age(self, since: _Moment, without_pit_off: bool) -> int:
        """A board can do nothing during a flash write, so that time does not count."""
        table = self._table
        idle_ms = table.stalled_ms - since.stalled_ms
        if without_pit_off:
            idle_ms += table.pit_off_ms - since.pit_off_ms
        return max(table.now_ms - since.at_ms - idle_ms, 0)
