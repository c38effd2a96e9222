"""The ports of `core.ports`, made of plain Python."""

from collections import deque
from collections.abc import Callable, Sequence

from dsd2010.core.compat import ptr16
from dsd2010.tools.sim.model.turntable import adc_share
from dsd2010.tools.sim.uart_line import UartLine


class Switch:
    """Closes to ground against a pull-up."""

    def __init__(self, is_closed: bool = False) -> None:
        self.is_closed = is_closed

    def value(self) -> int:
        return 0 if self.is_closed else 1


class LowWhile:
    """An open collector."""

    def __init__(self, is_low: Callable[[], bool]) -> None:
        self._is_low = is_low

    def value(self) -> int:
        return 0 if self._is_low() else 1


class ContactPin:
    """A contact closes for a share of the time: about half on an alternating voltage."""

    def __init__(self, clock_us: Callable[[], int]) -> None:
        self._clock_us = clock_us
        self._counted_to = 0
        self._closed_us = 0.0
        self._share = 0.0
        self._all_low_us = 0.0
        self.is_pulled = False  # by the board

    def close(self, share: float = 1.0) -> None:
        self._count()
        self._share = share

    def open(self) -> None:
        self.close(0.0)

    def closed_time(self) -> int:
        self._count()
        units, self._closed_us = divmod(self._closed_us, 10)
        return int(units) & 0xFFFF

    def all_low_us(self) -> float:
        """For how long the pin has been low so far, whatever the board has read."""
        if self._share or self.is_pulled:
            self._count()
        return self._all_low_us

    def pull(self, is_pulling: bool) -> None:
        self._count()
        self.is_pulled = is_pulling

    def _count(self) -> None:
        now = self._clock_us()
        low_us = (now - self._counted_to) * (1.0 if self.is_pulled else self._share)
        self._closed_us += low_us
        self._all_low_us += low_us
        self._counted_to = now


class SusiPort:
    """Keeps the latest words' bytes in `sent`. It takes no time and repeats nothing."""

    def __init__(self) -> None:
        self.sent: deque[bytes] = deque(maxlen=1000)

    def tx_fifo(self) -> int:
        return 0

    def put(self, word: int) -> None:
        self.sent.append(word.to_bytes(3 if word & 1 else 4, "little"))


class OutputPin:
    def __init__(self, on_change: Callable[[bool], None] | None = None) -> None:
        self._on_change = on_change
        self.is_high = False

    def value(self, level: int) -> None:
        self.is_high = bool(level)
        if self._on_change:
            self._on_change(self.is_high)


class Lamp:
    def __init__(self) -> None:
        self.brightness = 0.0

    def duty_u16(self, duty: int) -> None:
        self.brightness = duty / 0xFFFF


class Voltage:
    def __init__(self, volts: Callable[[], float]) -> None:
        self._volts = volts

    def read_u16(self) -> int:
        return int(adc_share(self._volts()) * 0xFFFF)


class Player:
    def __init__(self, play: Callable[[list[int]], None]) -> None:
        self._play = play

    def play(self, levels: ptr16, count: int) -> None:
        self._play(levels[:count].tolist())


class Stage:
    def __init__(self, set_duty: Callable[[int], None]) -> None:
        self.power = set_duty


class SerialPort:
    def __init__(self, on_byte: Callable[[int], None]) -> None:
        self._on_byte = on_byte
        self.received = bytearray()

    def any(self) -> int:
        return len(self.received)

    def readinto(self, buffer: bytearray, count: int) -> int:
        data = self.received[:count]
        del self.received[:count]
        buffer[: len(data)] = data
        return len(data)

    def write(self, byte: bytearray) -> int:
        for each in byte:
            self._on_byte(each)
        return len(byte)


class SparePorts:
    def __init__(self, pc_port: SerialPort, rs232: UartLine, om32: UartLine, sfr: UartLine) -> None:
        self._pc_port = pc_port
        self._rs232 = rs232
        self._om32_port = SerialPort(om32.tell)
        self._sfr = sfr
        self.sfr_port = SerialPort(sfr.tell)

    def set_pc_baud(self, baud: int) -> SerialPort:
        self._rs232.baud = baud
        return self._pc_port

    def open_om32(self) -> SerialPort:
        return self._om32_port

    def open_sfr(self, baud: int) -> SerialPort:
        self._sfr.baud = baud
        self.sfr_port.received.clear()
        return self.sfr_port


class UsbPort(SerialPort):
    def __init__(self, on_byte: Callable[[int], None]) -> None:
        super().__init__(on_byte)
        self.is_full = False

    def read_byte(self) -> int:
        return self.received.pop(0) if self.received else -1

    def write(self, byte: bytearray) -> int:
        return 0 if self.is_full else super().write(byte)


class FeedbackPort:
    def __init__(self) -> None:
        self.data = bytes(4)

    def show(self, data: bytearray) -> bool:
        self.data = bytes(data)
        return True


class S88Port:
    """`load` and `reset` are the station's side."""

    def __init__(self) -> None:
        self._inputs = self._latches = bytes(4)
        self._loaded = 0
        self._was_reset = False
        self.pulses = 0  # loads and resets so far

    def load(self) -> bytes:
        data, self._latches = self._latches, self._inputs
        self._loaded |= data[0]
        self.pulses += 1
        return data

    def reset(self) -> None:
        self._was_reset = True
        self.pulses += 1

    def show(self, data: bytearray, latched: int) -> None:
        self._inputs = bytes(data)
        self._latches = bytes((data[0] | latched, *data[1:]))

    def loaded(self) -> int:
        loaded, self._loaded = self._loaded, 0
        return loaded

    def was_reset(self) -> bool:
        was_reset, self._was_reset = self._was_reset, False
        return was_reset


class Lookout:
    """`signs()` gives a value for each of the `events`. An event has come when its value changes."""

    def __init__(
        self, events: Sequence[int], signs: Callable[[], Sequence[object]], clock_us: Callable[[], int]
    ) -> None:
        self._events = events
        self._signs = signs
        self._clock_us = clock_us
        self._looked_at = -1
        self._seen: Sequence[object] = [None] * len(events)

    def __call__(self) -> int:
        now = self._clock_us()
        if now == self._looked_at:
            return 0  # The world changes only when time passes.
        self._looked_at = now
        before, self._seen = self._seen, self._signs()
        if before == self._seen:
            return 0
        events = 0
        for event, old, new in zip(self._events, before, self._seen, strict=True):
            if old != new:
                events |= event
        return events


class MemoryFiles:
    def __init__(self) -> None:
        self.contents: dict[str, bytes] = {}

    def read(self, name: str) -> bytes:
        return self.contents.get(name, b"")

    def write(self, name: str, data: bytes) -> None:
        self.contents[name] = data
