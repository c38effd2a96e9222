"""Keeps virtual time in step with the wall clock."""

LONGEST_SLICE_MS = 50  # virtual; the ports are served between two slices
_LONGEST_LAG_MS = 500  # on the wall; more is written off, so that no long sprint follows a stall


class Pacer:
    def __init__(self, speed: float, now_s: float) -> None:
        self._speed = speed
        self._asked_at_s = now_s
        self._owed_ms = 0.0

    def take_due_ms(self, now_s: float) -> int:
        """The virtual milliseconds to run now. Fractions are carried over, so nothing drifts."""
        self._owed_ms += (now_s - self._asked_at_s) * 1000 * self._speed
        self._owed_ms = min(self._owed_ms, _LONGEST_LAG_MS * self._speed + 1)
        self._asked_at_s = now_s
        due_ms = int(min(self._owed_ms, LONGEST_SLICE_MS))
        self._owed_ms -= due_ms
        return due_ms
