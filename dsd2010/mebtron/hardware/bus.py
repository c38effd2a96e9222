"""The MEB-Tron interface's Bus and ResetLine."""

import time

import rp2
from machine import Pin

from dsd2010.core.compat import TYPE_CHECKING, const, micropython, ptr8, ptr32
from dsd2010.mebtron.hardware.programs import CLOCK_HZ, ROUND_US, bus_cycles, reset_countdown

if TYPE_CHECKING:
    from collections.abc import Callable

DEADLINE_US = const(50_000)
_SETTLE_US = const(20)  # until `value` shows a change

# The jobs of `bus_cycles`.
_READ = const(0x000000FF)
_WRITE = const(0x010000FF)
_HOLD_DATA = const(0x020000FF)
_HOLD_READ_LOW = const(0x030000FF)
_HOLD_WRITE_LOW = const(0x040000FF)
_REST = const(0x050000FF)

_PIO0 = 0x50200000
_FSTAT = const(1)  # its registers, counted in words
_TXF0 = const(4)
_RXF0 = const(8)
_RX0_EMPTY = const(0x100)


class BusCycles:
    """Each call waits for PIO's answer, which takes 22 µs for a write. It takes state machine 0."""

    def __init__(self, address_0: Pin, data_0: Pin, read: Pin) -> None:
        cycles = rp2.StateMachine(
            0, bus_cycles, freq=CLOCK_HZ, out_base=address_0, in_base=data_0, set_base=read
        )
        cycles.active(True)
        self._put: Callable[[int], None] = cycles.put
        self._get: Callable[[], int] = cycles.get

    def read_into(self, values: bytearray, first: int, end: int) -> None:
        _read_run(_PIO0, values, first, end)  # type: ignore[arg-type]  # viper takes an address

    def write(self, address: int, value: int) -> None:
        self._put(value << 16 | address << 8 | _WRITE)
        self._get()

    def write_zeros(self, first: int, end: int) -> None:
        _zero_run(_PIO0, first, end)  # type: ignore[arg-type]

    def rest(self, address: int) -> int:
        return self._do(address << 8 | _REST)

    def hold_data(self, value: int) -> None:
        self._do(value << 16 | _HOLD_DATA)

    def hold_read_low(self) -> None:
        self._do(_HOLD_READ_LOW)

    def hold_write_low(self) -> None:
        self._do(_HOLD_WRITE_LOW)

    def _do(self, word: int) -> int:
        self._put(word)
        return self._get()


@micropython.viper
def _read_run(registers: ptr32, values: ptr8, address: int, end: int) -> int:
    while address < end:
        registers[_TXF0] = address << 8 | _READ
        while registers[_FSTAT] & _RX0_EMPTY:
            pass
        values[address] = registers[_RXF0]
        address += 1
    return address  # viper takes no `-> None`


@micropython.viper
def _zero_run(registers: ptr32, address: int, end: int) -> int:
    """In bytecode, 150 writes would take as long as the UART's FIFO lasts."""
    answer = 0
    while address < end:
        registers[_TXF0] = address << 8 | _WRITE
        while registers[_FSTAT] & _RX0_EMPTY:
            pass
        answer = registers[_RXF0]
        address += 1
    return answer


class ResetCountdown:
    """PIO counts down and watches DTR, so the trains stop even if the CPU hangs."""

    def __init__(self, machine: int, pin: Pin, dtr: Pin) -> None:
        countdown = rp2.StateMachine(machine, reset_countdown, freq=CLOCK_HZ, sideset_base=pin, jmp_pin=dtr)
        countdown.active(True)
        self._put: Callable[[int], None] = countdown.put
        self._rounds = DEADLINE_US // ROUND_US & ~1
        self.value = pin.value

    def release(self) -> None:
        self._put(self._rounds << 1 | 1)
        self.renew()  # had it been released already, that word would count in full
        time.sleep_us(_SETTLE_US)

    def renew(self) -> None:
        self._put(self._rounds)

    def hold(self) -> None:
        self._put(0)
        time.sleep_us(_SETTLE_US)
