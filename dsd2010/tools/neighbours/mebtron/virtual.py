"""The interface's logic on CPython, between a serial line and the cards."""

from collections import deque

from dsd2010.core.ticks import ticks_add
from dsd2010.mebtron.board import Interface
from dsd2010.mebtron.commands import BAUD
from dsd2010.tools.neighbours.mebtron.cards import OPEN_BUS, Cards
from dsd2010.tools.sim.ports import Switch
from dsd2010.tools.sim.uart_line import UartLine

FIFO_BYTES = 32


class BusPort:
    """A Bus. Its members are the levels that a test leaves on the lines; `data` is None while free."""

    def __init__(self, cards: Cards) -> None:
        self._cards = cards
        self.address = 0
        self.data: int | None = None
        self.is_reading = False
        self.is_writing = False
        self.outside_data = OPEN_BUS  # what a clip on the free data lines makes of them

    def read_into(self, values: bytearray, first: int, end: int) -> None:
        self.rest(end - 1)
        values[first:end] = map(self._cards.read, range(first, end))

    def write(self, address: int, value: int) -> None:
        self.rest(address)
        self._cards.write(address, value)

    def write_zeros(self, first: int, end: int) -> None:
        for address in range(first, end):
            self.write(address, 0)

    def rest(self, address: int) -> int:
        self.address = address
        self.data = None
        self.is_reading = self.is_writing = False
        return self.outside_data

    def hold_data(self, value: int) -> None:
        self.rest(0)
        self.data = value

    def hold_read_low(self) -> None:
        self.rest(0)
        self.is_reading = True

    def hold_write_low(self) -> None:
        self.rest(0)
        self.is_writing = True


class ResetPort:
    """A ResetLine without the countdown: here the loop cannot hang while time passes."""

    def __init__(self, cards: Cards) -> None:
        self._cards = cards

    def release(self) -> None:
        self._cards.set_reset(False)

    def renew(self) -> None:
        pass

    def hold(self) -> None:
        self._cards.set_reset(True)

    def value(self) -> int:
        return int(not self._cards.is_in_reset)


class FifoPort:
    """A PcLine."""

    def __init__(self, to_pc: UartLine) -> None:
        self._to_pc = to_pc
        self.received: deque[int] = deque()

    def read_into(self, buffer: bytearray) -> int:
        count = min(len(self.received), len(buffer))
        for index in range(count):
            buffer[index] = self.received.popleft()
        return count

    def write(self, data: bytearray, start: int, end: int) -> int:
        count = min(end - start, max(FIFO_BYTES - self._to_pc.backlog_us // self._to_pc.byte_us, 0))
        self._to_pc.send(bytes(data[start : start + count]))
        return count


class VirtualInterface:
    """Bytes take their time on the wire in both directions. DTR is on at first."""

    def __init__(self, cards: Cards | None = None, first_tick: int = 0) -> None:
        self.cards = cards = cards or Cards()
        self.now_us = 0
        self.line = UartLine(lambda: self.now_us, BAUD)
        self._to_pc = UartLine(lambda: self.now_us, BAUD)
        self._port = FifoPort(self._to_pc)
        self._output = bytearray()
        self._tick = first_tick
        self.dtr = Switch(is_closed=True)
        self.bus = BusPort(cards)
        self.reset = ResetPort(cards)
        self.board = Interface(
            pc=self._port,
            dtr=self.dtr,
            bus=self.bus,
            reset=self.reset,
            overheat=cards.overheat,
            short_circuit=cards.short_circuit,
            emergency_stop=cards.emergency_stop,
        )

    def run_ms(self, count: int) -> None:
        for _ in range(count):
            self.now_us += 1000
            self._tick = ticks_add(self._tick, 1)
            self.line.deliver(self._port.received.append)
            self.board.poll(self._tick)
            self._to_pc.deliver(self._output.append)

    def take_output(self) -> bytes:
        """What has reached the PC since the last call."""
        data = bytes(self._output)
        self._output.clear()
        return data
