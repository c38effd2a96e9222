"""The self-test's hands on the OM32 board. `dsd selftest` sends this file; it is in no build."""

from array import array
from time import sleep_ms

from machine import Pin

from dsd2010.core.om32 import frame_of
from dsd2010.om32.hardware.frame_receiver import FrameReceiver
from dsd2010.om32.hardware.shift_registers import ShiftRegisters

_TWO_FRAMES_MS = 12
_BATCH = 64


class OutputProbe:
    def __init__(self, first_data: int, clock: int) -> None:
        self._registers = ShiftRegisters(4, Pin(first_data), Pin(clock))

    def show(self, duties: bytes) -> None:
        self._registers.show(bytearray(duties))
        sleep_ms(_TWO_FRAMES_MS)


class LineProbe:
    def __init__(self, pin_number: int, rates: "tuple[int, ...]") -> None:
        pin = Pin(pin_number, Pin.IN, Pin.PULL_UP)
        self._receivers = [FrameReceiver(machine, pin, baud) for machine, baud in enumerate(rates)]
        self._frames = array("H", [0] * _BATCH)

    def look(self) -> "list[list[int]]":
        """For each rate, the last bytes that came; -1 for one with a wrong parity or stop bit."""
        return [self._latest(receiver) for receiver in self._receivers]

    def _latest(self, receiver: FrameReceiver) -> "list[int]":
        frames: list[int] = []
        count = _BATCH
        while count == _BATCH:
            count = receiver.read_into(self._frames)
            frames = (frames + list(self._frames[:count]))[-_BATCH:]
        return [frame & 0xFF if frame_of(frame & 0xFF) >> 1 == frame else -1 for frame in frames]
