"""RS232 through a flash write, against stand-ins for UART0 (datasheet 4.2), its driver and a DMA channel."""

import errno
import random
import types

import pytest

from host_tests.support.sandbox import Sandbox, driver_texts

UART0 = 0x40034000
IMSC_SET, IMSC_CLEAR = UART0 + 0x2038, UART0 + 0x3038
RX_AND_TIMEOUT, TX = 1 << 4 | 1 << 6, 1 << 5
DREQ_UART0_RX = 21
FIFO_BYTES = 32
RAM = 0x20010000


class Uart:
    """The FIFO goes to DMA while that runs, and to the driver's buffer while its interrupts can come."""

    write = init = None

    def __init__(self):
        self.interrupts = RX_AND_TIMEOUT | TX
        self.is_stalled = False
        self.dma = Channel(self)
        self.fifo = bytearray()
        self._buffer = bytearray()

    def arrive(self, data):
        for byte in data:
            if len(self.fifo) < FIFO_BYTES:
                self.fifo.append(byte)
            if self.interrupts & RX_AND_TIMEOUT and not self.is_stalled:
                self.any()
            self.dma.serve()

    def any(self):
        assert not self.dma.count, "the driver and DMA both read the FIFO"
        while self.fifo and len(self._buffer) < 1024:
            self._buffer.append(self.fifo.pop(0))
        return len(self._buffer)

    def readinto(self, buffer, count):
        assert count <= self.any(), "this would wait"
        buffer[:count] = self._buffer[:count]
        del self._buffer[:count]
        return count or None

    def __setitem__(self, address, bits):
        self.interrupts = {IMSC_SET: self.interrupts | bits, IMSC_CLEAR: self.interrupts & ~bits}[address]


class Channel:
    def __init__(self, uart):
        self._uart = uart
        self.memory = None
        self.count = 0

    def address_of(self, memory):
        self.memory = memory
        return RAM

    def pack_ctrl(self, **fields):
        return fields

    def config(self, read, write, count, ctrl, trigger):
        assert (read, ctrl) == (UART0, {"size": 0, "inc_read": False, "treq_sel": DREQ_UART0_RX})
        self.write = write
        self.count = count if trigger else 0
        self.serve()

    def active(self, is_on):
        assert not is_on
        self.count = 0

    def serve(self):
        while self.count and self._uart.fifo:
            self.memory[self.write - RAM] = self._uart.fifo.pop(0)
            self.write += 1
            self.count -= 1


class Pit:
    def __init__(self):
        self.uart = uart = Uart()
        space = types.SimpleNamespace
        stand_ins = {
            "machine": space(UART=Uart, mem32=uart),
            "uctypes": space(addressof=uart.dma.address_of),
            "dsd2010.drivers.pio_fifo": space(claim_channel=lambda: uart.dma),
            "dsd2010.drivers.flash_files": space(FlashFiles=type("FlashFiles", (), {"write": self._erase})),
        }
        driver = Sandbox(driver_texts("grube.hardware.stall_proof_uart"), stand_ins).load(
            "dsd2010.grube.hardware.stall_proof_uart"
        )
        self._port = driver.StallProofUart(uart)
        self._files = driver.FilesBesideUart(self._port)

    def save(self, meanwhile, name="grube.0"):
        self._files.write(name, meanwhile)

    def read(self, most=10_000):
        data, batch = b"", bytearray(12)
        while count := min(self._port.any(), len(batch), most - len(data)):
            data += batch[: self._port.readinto(batch, count)]
        return data

    def _erase(self, name, meanwhile):
        """Interrupts come back for a moment between two blocks."""
        for at, byte in enumerate(meanwhile):
            self.uart.is_stalled = at % 100 != 99
            self.uart.arrive([byte])
        self.uart.is_stalled = False
        if name == "full":
            raise OSError(errno.ENOSPC, name)


def test_bytes_before_in_and_after_any_writes_come_once_and_in_order():
    chance = random.Random(0)
    pit = Pit()
    sent = received = b""
    for _ in range(200):
        data = chance.randbytes(min(chance.choice((0, 1, 33, 384)), 1024 - len(sent) + len(received)))
        chance.choice((pit.save, pit.uart.arrive))(data)
        sent += data
        received += pit.read(chance.choice((0, 5, 100, 2000)))
    assert received + pit.read() == sent


def test_a_write_that_fails_loses_nothing_and_gives_the_interrupts_back():
    pit = Pit()
    with pytest.raises(OSError, match="full"):
        pit.save(bytes(range(90)), "full")
    pit.uart.arrive(bytes(range(90, 200)))
    assert (pit.read(), pit.uart.interrupts) == (bytes(range(200)), RX_AND_TIMEOUT | TX)


def test_more_than_fits_loses_the_newest_and_writes_nowhere_else():
    data = random.Random(0).randbytes(1500)
    pit = Pit()
    pit.save(data[:1200])
    pit.save(data[1200:])
    received = pit.read()
    assert received[: 1024 + FIFO_BYTES] == data[: 1024 + FIFO_BYTES]
    assert len(received) < len(data)
