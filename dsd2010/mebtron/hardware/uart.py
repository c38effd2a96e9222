"""A PcLine on UART 0. `machine.UART` drops a byte's error bits, so it only sets the port up."""

from machine import UART, Pin, mem32

from dsd2010.core.compat import const, micropython, ptr8, ptr32

_UART0 = 0x40034000
_INTERRUPT_MASK = 0x40034038
FLAGS_REGISTER = 0x40034018

_DATA = const(0)  # registers, counted in words
_FLAGS = const(6)
RX_EMPTY = const(0x10)
_TX_FULL = const(0x20)
_ERRORS = const(0xF00)  # framing, parity, break and overrun
_DAMAGED = const(0xFF)


class CheckedUart:
    """The FIFOs hold 32 bytes, which is 16 ms at 19200 baud."""

    def __init__(self, baud: int, tx: Pin, rx: Pin) -> None:
        UART(0, baud, tx=tx, rx=rx)
        mem32[_INTERRUPT_MASK] = 0  # or its handler would empty the FIFO

    def read_into(self, buffer: bytearray) -> int:
        return receive(_UART0, buffer, len(buffer))  # type: ignore[arg-type]  # viper takes an address

    def write(self, data: bytearray, start: int, end: int) -> int:
        return transmit(_UART0, data, start, end)  # type: ignore[arg-type]


@micropython.viper
def receive(registers: ptr32, buffer: ptr8, room: int) -> int:
    count = 0
    while count < room and registers[_FLAGS] & RX_EMPTY == 0:
        entry = registers[_DATA]
        if entry & _ERRORS:
            entry = _DAMAGED
        buffer[count] = entry
        count += 1
    return count


@micropython.viper
def transmit(registers: ptr32, data: ptr8, start: int, end: int) -> int:
    at = start
    while at < end and registers[_FLAGS] & _TX_FULL == 0:
        registers[_DATA] = data[at]
        at += 1
    return at - start
