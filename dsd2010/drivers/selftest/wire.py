"""Lets the self-test send and hear frames on the single wire."""

from time import sleep_ms

from dsd2010.core.counters import Counters
from dsd2010.core.wire import NOTHING, WireEnd
from dsd2010.drivers.single_wire import open_wire

_FRAME_AND_ANSWER_MS = 70


class WireProbe:
    def __init__(self, pin_number: int, is_pit: bool) -> None:
        timer, player = open_wire(1, 5, pin_number)
        self._own_end = WireEnd(timer, player, is_pit, Counters())
        self._other_end = WireEnd(timer, player, not is_pit, Counters())  # an end is deaf to itself

    def echo(self, frame: int) -> "list[int]":
        """Send it, and return what the other board would hear."""
        self._own_end.send(frame)
        return self._hear(self._other_end)

    def listen(self, question: "int | None") -> "list[int]":
        if question is not None:
            self._own_end.send(question)
        return self._hear(self._own_end)

    def _hear(self, end: WireEnd) -> "list[int]":
        sleep_ms(_FRAME_AND_ANSWER_MS)
        frames = []
        while (frame := end.receive()) != NOTHING:
            frames.append(frame)
        return frames
