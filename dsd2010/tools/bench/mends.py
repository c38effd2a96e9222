"""Where rp2040py differs from the chip, and how the bench makes up for it."""

import functools
from collections.abc import Callable
from typing import Any

from rp2040py.peripherals import ssi, usb

_PIO_CYCLE_NS = 1000  # no state machine of ours is clocked faster
_PAGE_PROGRAM_MS = 0.4
_CYCLES_BETWEEN_PAUSES = 20  # of PIO, which loses time if a pause begins or ends within a cycle


def mend_uart_interrupts(mcu: Any) -> None:
    """It raises the transmit interrupt whenever it looks, which hangs `machine.UART` for ever."""
    for uart in mcu.uart:

        def check_interrupts(uart: Any = uart) -> None:
            mcu.set_interrupt(uart.irq, bool(uart._interrupt_status & uart._interrupt_mask))

        uart.check_interrupts = check_interrupts


def mend_uart_requests(mcu: Any) -> None:
    """Its UARTs never ask DMA to fetch what they have received."""
    for uart in mcu.uart:
        check_interrupts = uart.check_interrupts

        def check_requests(uart: Any = uart, check_interrupts: Any = check_interrupts) -> None:
            check_interrupts()
            (mcu.dma.clear_dreq if uart.rx_fifo.empty else mcu.dma.set_dreq)(uart.dreq.rx)

        uart.check_interrupts = check_requests


def keep_pio_running(clock: Any) -> Any:
    """While the CPU sleeps, PIO gets one step for each alarm. So ring one every PIO cycle."""
    # A partial that re-arms its own alarm keeps Python frames out of this hottest of loops.
    ring = functools.partial(print)
    alarm = clock.create_alarm(ring)
    ring.__setstate__((alarm.schedule, (_PIO_CYCLE_NS,), None, None))  # type: ignore[attr-defined]
    ring()
    return alarm


def mend_usb_bus(controller: Any) -> Callable[[], None]:
    """As a device it counts no frames and cannot clear a suspend. Returns what sends it a frame."""
    usb.SIE_WRITECLEAR_MASK |= usb.SIE_SUSPENDED
    read_uint32 = controller.read_uint32

    def read_and_acknowledge(offset: int) -> int:
        if offset == usb.SOF_RD:
            controller._int_raw &= ~usb.INTR_DEV_SOF
            controller.check_interrupts()
        return int(read_uint32(offset))

    def send_frame() -> None:
        controller._sof_frame_number += 1
        controller._int_raw |= usb.INTR_DEV_SOF
        controller.check_interrupts()

    controller.read_uint32 = read_and_acknowledge
    return send_frame


class HeldUsbPackets:
    """It sends each packet at once. On a chip, one stays in its buffer until the computer asks for it."""

    def __init__(self, controller: Any, is_asked_for: Callable[[int], bool]) -> None:
        self._is_asked_for = is_asked_for
        self._held: dict[int, int] = {}  # a buffer's control word, by its offset
        self._send = controller.dpram_updated
        controller.dpram_updated = self._offer

    def release(self) -> None:
        for offset, word in list(self._held.items()):
            self._offer(offset, word)

    def drop(self) -> None:
        self._held.clear()

    def _offer(self, offset: int, word: int) -> None:
        self._held.pop(offset, None)
        endpoint, is_out = divmod(offset - usb.EP0_IN_BUFFER_CONTROL, 8)
        is_packet = 0 <= endpoint < usb.ENDPOINT_COUNT and not is_out and word & usb.USB_BUF_CTRL_AVAILABLE
        if is_packet and not self._is_asked_for(endpoint):
            self._held[offset] = word
        else:
            self._send(offset, word)


def _hold_cpu(core: Any) -> Callable[[], None]:
    """Returns what lets it go on. A sleeping core would take even a masked interrupt, so all are off."""
    enabled = core.enabled_interrupts
    core.enabled_interrupts = 0
    core.waiting = True

    def let_go() -> None:
        core.enabled_interrupts = enabled
        core.interrupts_updated = True
        core.waiting = False

    return let_go


class SlowCpu:
    """It has no flash cache, so it never waits for code. Short pauses make it `slowdown` times as slow."""

    def __init__(self, mcu: Any, slowdown: float) -> None:
        self.is_paused = False
        self._core = mcu.core
        self._run_ns = _CYCLES_BETWEEN_PAUSES * _PIO_CYCLE_NS
        self._pause_ns = round(_CYCLES_BETWEEN_PAUSES * (slowdown - 1)) * _PIO_CYCLE_NS
        self._alarm = mcu.clock.create_alarm(self._pause)
        self._end_alarm = mcu.clock.create_alarm(self._resume)
        self._let_go: Callable[[], None] = lambda: None
        if slowdown > 1:
            self._alarm.schedule(self._run_ns)

    def _pause(self) -> None:
        if self._core.waiting:
            self._alarm.schedule(self._run_ns)
        else:
            self.is_paused = True
            self._let_go = _hold_cpu(self._core)
            self._end_alarm.schedule(self._pause_ns)

    def _resume(self) -> None:
        self.is_paused = False
        self._let_go()
        self._alarm.schedule(self._run_ns)


class FlashTiming:
    """Its flash chip is never busy. A real one is, and the CPU waits for it with interrupts off."""

    def __init__(self, mcu: Any, erase_ms: float) -> None:
        self.erase_ms = erase_ms
        self.erases = 0
        self.is_stalling = False
        self.on_change: Callable[[], None] | None = None  # after each erase and each page programmed
        self._mcu = mcu
        self._flash = flash = mcu.ssi
        self._apply_command = flash._apply_command
        flash._apply_command = self._apply_and_stall

    def _apply_and_stall(self) -> None:
        command = self._flash._tx_buffer[:1]
        self._apply_command()
        if command and command[0] in (ssi.CMD_SECTOR_ERASE, ssi.CMD_BLOCK_ERASE):
            self.erases += 1
            self._stall(self.erase_ms)
        elif command and command[0] == ssi.CMD_PAGE_PROGRAM:
            self._stall(_PAGE_PROGRAM_MS)

    def _stall(self, milliseconds: float) -> None:
        if self.on_change:
            self.on_change()
        self.is_stalling = True
        let_go = _hold_cpu(self._mcu.core)

        def end() -> None:
            self.is_stalling = False
            let_go()

        self._mcu.clock.create_alarm(end).schedule(milliseconds * 1e6)
