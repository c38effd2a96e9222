"""One emulated Pico that runs MicroPython, in time that passes only on request."""

import functools
from collections.abc import Callable, Mapping
from pathlib import Path

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.simulator import Simulator
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from dsd2010.tools.bench import mends
from dsd2010.tools.bench.pio_clock import PioClock
from dsd2010.tools.flash import filesystem

REAL_PICO = 1.25  # the slowdown that stands for the misses of its flash cache, on MicroPython 1.25

_FLASH_START = 0x10000000
_FILESYSTEM_OFFSET = 0xA0000
_FILESYSTEM_SIZE = 352 * filesystem.BLOCK_SIZE
_FILESYSTEM = slice(_FILESYSTEM_OFFSET, _FILESYSTEM_OFFSET + _FILESYSTEM_SIZE)


class Chip:
    """`erase_stall_ms` is how long the flash chip stays busy after each erase.

    The CPU is `slowdown` times as slow as the emulator's. PIO, DMA and the timers keep their pace.
    """

    def __init__(
        self, image: Path, files: Mapping[str, bytes], erase_stall_ms: float = 45.0, slowdown: float = 1.0
    ) -> None:
        self._simulator = Simulator()
        self.mcu = mcu = self._simulator.rp2040
        self._clock = self._simulator.clock
        mcu.logger = ConsoleLogger(LogLevel.ERROR)
        mcu.load_bootrom(BOOTROM_B1)
        load_uf2(image, mcu)
        mcu.flash[_FILESYSTEM] = filesystem.pack(files, _FILESYSTEM_SIZE)
        mends.mend_uart_interrupts(mcu)
        mends.mend_uart_requests(mcu)
        self.flash_timing = mends.FlashTiming(mcu, erase_stall_ms)
        self._slow_cpu = mends.SlowCpu(mcu, slowdown)
        self.pio_clock = PioClock(mcu)
        self._stop = self._clock.create_alarm(functools.partial(setattr, self._simulator, "stopped", True))
        self._levels: dict[int, bool] = {}  # that the bench has put on the pins
        mcu.core.pc = _FLASH_START

    @property
    def now_us(self) -> float:
        return self._clock.nanos / 1000

    @property
    def is_asleep(self) -> bool:
        return bool(self.mcu.core.waiting) and not (self._slow_cpu.is_paused or self.flash_timing.is_stalling)

    def run_to(self, time_us: float) -> None:
        ahead = time_us * 1000 - self._clock.nanos
        if ahead > 0:
            self._stop.schedule(ahead)
            self._simulator.stopped = False
            while not self._simulator.stopped:
                execute_batch(self._simulator, 1)

    def at(self, time_us: float, action: Callable[[], None]) -> None:
        self._clock.create_alarm(action).schedule(max(time_us * 1000 - self._clock.nanos, 0))

    def set_pin(self, number: int, is_high: bool) -> None:
        if self._levels.get(number) != is_high:  # or the emulator would note an edge
            self._levels[number] = is_high
            self.mcu.gpio[number].set_input_value(is_high)

    def is_pin_high(self, number: int) -> bool:
        """Whether the chip drives it high."""
        pin = self.mcu.gpio[number]
        return bool(pin.output_enable and pin.output_value)

    def is_pin_low(self, number: int) -> bool:
        """Whether the chip drives it low."""
        pin = self.mcu.gpio[number]
        return bool(pin.output_enable and not pin.output_value)

    def watch_pin(self, number: int, on_change: Callable[[], None]) -> None:
        self.mcu.gpio[number].add_listener(lambda _new, _old: on_change())

    @property
    def raw_files(self) -> bytes:
        """The filesystem's part of flash, to take through a power cut."""
        return bytes(self.mcu.flash[_FILESYSTEM])

    @raw_files.setter
    def raw_files(self, data: bytes) -> None:
        self.mcu.flash[_FILESYSTEM] = data

    def files(self) -> dict[str, bytes]:
        """What the filesystem in flash holds now."""
        return filesystem.unpack(bytearray(self.raw_files))
