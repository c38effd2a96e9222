"""The MEB-Tron interface on an emulated chip, with the cards on its pins."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dsd2010.mebtron import pins
from dsd2010.mebtron.commands import BAUD
from dsd2010.tools.bench import probes
from dsd2010.tools.bench.chip import Chip
from dsd2010.tools.bench.wiring import UartTap
from dsd2010.tools.neighbours.mebtron.cards import OPEN_BUS, Cards
from dsd2010.tools.neighbours.mebtron.virtual import FIFO_BYTES
from dsd2010.tools.sim.uart_line import UartLine

ADDRESS = range(pins.ADDRESS_0, pins.ADDRESS_7 + 1)
DATA = range(pins.DATA_0, pins.DATA_7 + 1)

_UART_FLAGS = 0x18
_TX_FULL = 0x20
_FLASH_START = 0x10000000
_SPARE_FLASH = 0x9F000  # between MicroPython and the files
_BRANCH_TO_ITSELF = bytes.fromhex("FE E7")


class BusTap:
    """The transceivers, their resistors and the cards. It raises if two outputs meet."""

    def __init__(self, chip: Chip, cards: Cards) -> None:
        self._chip = chip
        self._cards = cards
        self._is_writing = False
        self._shown: int | None = None
        self.show_data(OPEN_BUS)
        chip.watch_pin(pins.RESET, self._follow_reset)
        chip.watch_pin(pins.READ, self._follow_read)
        chip.watch_pin(pins.WRITE, self._follow_write)
        for pin in (pins.DATA_OUT, pins.DATA_0):
            chip.watch_pin(pin, self._check_drivers)

    def driven(self, numbers: range) -> int | None:
        """The byte that the chip puts on these pins; None if it leaves one free."""
        gpios = [self._chip.mcu.gpio[number] for number in numbers]
        if not all(gpio.output_enable for gpio in gpios):
            return None
        return sum(bool(gpio.output_value) << bit for bit, gpio in enumerate(gpios))

    def show_data(self, value: int) -> None:
        changed = OPEN_BUS if self._shown is None else self._shown ^ value
        self._shown = value
        for bit, pin in enumerate(DATA):
            if changed >> bit & 1:
                self._chip.set_pin(pin, bool(value >> bit & 1))

    def show_status(self) -> None:
        self._chip.set_pin(pins.OVERHEAT, not self._cards.overheat.is_closed)
        self._chip.set_pin(pins.SHORT_CIRCUIT, not self._cards.short_circuit.is_closed)
        self._chip.set_pin(pins.EMERGENCY_STOP, not self._cards.emergency_stop.is_closed)

    def _follow_reset(self) -> None:
        is_high = self._chip.is_pin_high(pins.RESET)
        self._chip.set_pin(pins.RESET, is_high)  # an emulated output does not read itself back
        self._cards.set_reset(not is_high)

    def _follow_read(self) -> None:
        self._check_drivers()
        address = self.driven(ADDRESS) if self._chip.is_pin_low(pins.READ) else None
        self.show_data(OPEN_BUS if address is None else self._cards.read(address))

    def _follow_write(self) -> None:
        was_writing, self._is_writing = self._is_writing, self._chip.is_pin_low(pins.WRITE)
        if was_writing and not self._is_writing and (address := self.driven(ADDRESS)) is not None:
            value = self.driven(DATA)
            self._cards.write(address, OPEN_BUS if value is None else value)

    def _check_drivers(self) -> None:
        chip = self._chip
        if chip.is_pin_high(pins.DATA_OUT):
            if chip.is_pin_low(pins.READ):
                raise RuntimeError("the transceiver and a card both drive the data lines")
        elif chip.mcu.gpio[pins.DATA_0].output_enable:
            raise RuntimeError("the chip and the transceiver both drive the data pins")


class EmulatedInterface:
    """As `VirtualInterface`, not yet started. DTR is on."""

    def __init__(
        self, image: Path, files: Mapping[str, bytes], cards: Cards | None = None, slowdown: float = 1.0
    ) -> None:
        self.cards = cards or Cards()
        self.chip = chip = Chip(image, probes.with_heap_meter(files), slowdown=slowdown)
        self.bus = BusTap(chip, self.cards)
        self.line = UartLine(lambda: round(chip.now_us), BAUD)
        self._output = bytearray()
        self.uart = UartTap(chip, 0, self.line, self._receive)
        self._unsent = 0
        self._give_uart_a_fifo()
        self.set_dtr(True)

    def set_dtr(self, is_on: bool) -> None:
        self.chip.set_pin(pins.DTR, not is_on)

    def run_ms(self, count: int) -> None:
        for _ in range(count):
            self.bus.show_status()
            self.line.deliver(self.uart.feed)
            self.chip.run_to(self.chip.now_us + 1000)

    def run_until(self, condition: Callable[[], object], limit_ms: int) -> None:
        for _ in range(limit_ms):
            if condition():
                return
            self.run_ms(1)
        raise TimeoutError(f"not within {limit_ms} ms")

    def boot(self) -> None:
        """Run until the first answer has come, and drop it."""
        self.run_until(lambda: self.chip.mcu.uart[0].enabled, 2000)
        self.run_ms(1)
        self.line.send(b"T0\r")
        self.run_until(lambda: self._output.endswith(b"\n"), 500)
        self._output.clear()

    def take_output(self) -> bytes:
        data = bytes(self._output)
        self._output.clear()
        return data

    def heap_in_use(self) -> int:
        probes.ask_heap(self.chip)
        self.run_until(lambda: probes.heap_bytes(self.chip), 200)
        self.run_ms(2)  # MicroPython's queue of callbacks is full by now, and would drop the next question
        return probes.heap_bytes(self.chip)

    @contextmanager
    def hung(self) -> Iterator[None]:
        """The CPU spins on one instruction with its interrupts off."""
        core = self.chip.mcu.core
        self.chip.mcu.flash[_SPARE_FLASH : _SPARE_FLASH + 2] = _BRANCH_TO_ITSELF
        pc, mask = core.pc, core.pm
        core.pc, core.pm, core.waiting = _FLASH_START + _SPARE_FLASH, True, False
        yield
        core.pc, core.pm = pc, mask
        core.interrupts_updated = True

    def _give_uart_a_fifo(self) -> None:
        """The emulated one is never full, so the firmware would never have to wait for the wire."""
        uart: Any = self.chip.mcu.uart[0]
        read_register, transmit = uart.read_uint32, uart.on_byte

        def read_with_flag(offset: int) -> int:
            is_full = offset == _UART_FLAGS and self._unsent >= FIFO_BYTES
            return int(read_register(offset) | _TX_FULL * is_full)

        def count_and_transmit(byte: int) -> None:
            self._unsent += 1
            if self._unsent > FIFO_BYTES:
                raise RuntimeError("a byte was written to the UART's full FIFO")
            transmit(byte)

        uart.read_uint32, uart.on_byte = read_with_flag, count_and_transmit

    def _receive(self, byte: int) -> None:
        self._unsent -= 1
        self._output.append(byte)
