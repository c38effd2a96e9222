"""A Serial that loses nothing to a flash write, and the Files whose writes it outlasts.

An erase keeps interrupts off for up to 400 ms, and the UART holds only 32 bytes. So DMA empties it meanwhile.
"""

import uctypes
from machine import UART, mem32

from dsd2010.core.compat import const
from dsd2010.drivers import pio_fifo
from dsd2010.drivers.flash_files import FlashFiles

_UART0_DR = 0x40034000
_UART0_IMSC_SET = 0x40036038
_UART0_IMSC_CLEAR = 0x40037038
_RX_INTERRUPTS = const(0x50)
_UART0_RX_REQUEST = const(21)
_CAPACITY = const(1024)  # a second at 9600 baud


class FilesBesideUart(FlashFiles):
    def __init__(self, port: "StallProofUart") -> None:
        super().__init__()
        self._port = port
        self._dma = pio_fifo.claim_channel()

    def write(self, name: str, data: bytes) -> None:
        port = self._port
        dma = self._dma
        mem32[_UART0_IMSC_CLEAR] = _RX_INTERRUPTS
        start = uctypes.addressof(port.kept)
        filled = port.gather()
        dma.config(
            read=_UART0_DR,
            write=start + filled,
            count=_CAPACITY - filled,
            ctrl=dma.pack_ctrl(size=0, inc_read=False, treq_sel=_UART0_RX_REQUEST),
            trigger=filled < _CAPACITY,
        )
        try:
            super().write(name, data)
        finally:
            dma.active(False)
            port.end = dma.write - start
            mem32[_UART0_IMSC_SET] = _RX_INTERRUPTS


class StallProofUart:
    """`uart` must be number 0."""

    def __init__(self, uart: UART) -> None:
        self._uart = uart
        self._any = uart.any
        self._next = 0
        self.kept = bytearray(_CAPACITY)
        self.end = 0
        self.write = uart.write
        self.init = uart.init

    def any(self) -> int:
        return self.end - self._next or self._any()

    def readinto(self, buffer: bytearray, count: int) -> "int | None":
        if self._next == self.end:
            return self._uart.readinto(buffer, count)
        count = min(count, self.end - self._next)
        for index in range(count):
            buffer[index] = self.kept[self._next + index]
        self._next += count
        return count

    def gather(self) -> int:
        """Put all that is unread at the start of `kept`, and return how much that is."""
        unread = self.end - self._next
        self.kept[:unread] = self.kept[self._next : self.end]
        self._next = 0
        more = min(self._any(), _CAPACITY - unread)
        self.end = unread + (self._uart.readinto(memoryview(self.kept)[unread:], more) or 0 if more else 0)
        return self.end
