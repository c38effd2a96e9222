"""What a campaign hands back: figures, or a violation."""

import contextlib
import signal
from collections import Counter, defaultdict
from collections.abc import Iterator


class Violation(Exception):
    """A promise of docs/safety.md does not hold."""


class Hang(BaseException):
    """No Exception, so that a parser cannot take it for bad input."""


def expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise Violation(otherwise)


class Figures:
    """Sums and highest values by name. `add` counts in the current `group`."""

    def __init__(self) -> None:
        self.group = ""
        self.sums: dict[str, Counter[str]] = defaultdict(Counter)
        self.peaks: dict[str, int] = {}

    def __getitem__(self, name: str) -> int:
        return sum(sums[name] for sums in self.sums.values())

    def add(self, name: str, amount: int = 1) -> None:
        self.sums[self.group][name] += amount

    def peak(self, name: str, value: int) -> None:
        self.peaks[name] = max(value, self.peaks.get(name, value))

    def merge(self, other: "Figures") -> None:
        for group, sums in other.sums.items():
            self.sums[group].update(sums)
        for name, value in other.peaks.items():
            self.peak(name, value)

    def __str__(self) -> str:
        texts = [
            (f"{group}: " if group else "") + ", ".join(f"{amount:,} {name}" for name, amount in sums.items())
            for group, sums in self.sums.items()
        ]
        return "; ".join(texts + [f"at most {value:,} {name}" for name, value in self.peaks.items()])


@contextlib.contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """Raises Hang. It counts CPU time, so a busy machine does not trip it. Windows has no such timer."""
    if not hasattr(signal, "setitimer"):
        yield
        return

    def give_up(*_: object) -> None:
        raise Hang(f"still running after {seconds} s of CPU")

    handler = signal.signal(signal.SIGVTALRM, give_up)
    outer = signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *outer)
        signal.signal(signal.SIGVTALRM, handler)
