"""An emulated Pico's USB serial port, on a pseudo-terminal that mpremote or a terminal can open."""

import contextlib
import os
import tty
from collections.abc import Callable
from typing import Any

from rp2040py.peripherals.usb import SIE_RESUME, SIE_SUSPENDED
from rp2040py.usb.cdc import ENDPOINT_ZERO, USBCDC

from dsd2010.tools.bench import mends
from dsd2010.tools.bench.chip import Chip

_POLL_US = 250
_POLLS_PER_FRAME = 4
_SUSPEND_AFTER_US = 3000  # of an idle bus


class UsbPort:
    """Plug it in before the chip first runs. Bytes move while the chip runs; `path` outlasts its resets."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        usb: Any = chip.mcu.usb_ctrl
        self._usb = usb
        # Holding the far end open too keeps the near one usable between two programs.
        self._near_end, self._far_end = os.openpty()
        tty.setraw(self._far_end)
        os.set_blocking(self._near_end, False)
        self.path = os.ttyname(self._far_end)
        self.connections = 0  # one for each start of the chip, and each `plug`
        self.on_data: Callable[[bytes], None] | None = None  # takes them in place of the terminal
        self.is_reading = True  # whether the computer asks for data
        self._is_closed = False
        self._is_plugged = True
        self._is_awake = True
        self._polls = 0
        self._for_computer = bytearray()
        self._typed = bytearray()
        self._open_read: tuple[int, int] | None = None  # endpoint and size

        self._cdc = cdc = USBCDC(usb)
        cdc.on_serial_data = self._take
        cdc.on_device_connected = self._count_connection
        self._read_control = usb.on_endpoint_read
        self._reset_cdc = usb.on_reset
        self._send_frame = mends.mend_usb_bus(usb)
        self._packets = mends.HeldUsbPackets(usb, self._asks_for)
        usb.on_usb_enabled = self._enumerate
        usb.on_endpoint_read = self._hold_read
        usb.on_reset = self._drop_off_bus
        chip.at(chip.now_us + _POLL_US, self._poll)

    def type(self, data: bytes) -> None:
        """Send without the terminal, which a copy of this process would share."""
        self._typed += data

    def set_open(self, is_open: bool) -> None:
        """A program opens or closes the port. DTR follows, and a closed port asks for no data."""
        self.is_reading = is_open
        self._cdc.set_control_lines(dtr=is_open, rts=is_open)

    def sleep(self) -> None:
        """The frames end, and the chip sees a suspend. DTR stays as it is."""
        if self._is_awake:
            self._is_awake = False
            self._chip.at(self._chip.now_us + _SUSPEND_AFTER_US, self._suspend)

    def wake(self) -> None:
        """The bus resumes, with the port as it was."""
        if self._is_plugged and not self._is_awake:
            self._is_awake = True
            self._signal(SIE_RESUME)

    def unplug(self) -> None:
        """Pull the cable. The chip keeps its power, and cannot tell this from `sleep`."""
        self._is_plugged = False
        self.sleep()

    def plug(self) -> None:
        """Put the cable back. The computer enumerates the chip and opens the port."""
        if not (self._is_plugged or self._is_closed):
            self._is_plugged = self._is_awake = self.is_reading = True
            self._drop_off_bus()
            self._enumerate()

    def close(self) -> None:
        """Pull the cable for good."""
        if not self._is_closed:
            self.unplug()
            self._is_closed = True
            os.close(self._near_end)
            os.close(self._far_end)

    def _take(self, data: bytes | bytearray) -> None:
        (self.on_data or self._for_computer.extend)(bytes(data))

    def _count_connection(self) -> None:
        self.connections += 1

    def _enumerate(self) -> None:
        if self._is_awake:
            self._usb.reset_device()

    def _suspend(self) -> None:
        if not self._is_awake:
            self._signal(SIE_SUSPENDED)

    def _signal(self, status_bit: int) -> None:
        self._usb._sie_status |= status_bit
        self._usb._sie_status_updated()

    def _asks_for(self, endpoint: int) -> bool:
        return self._is_awake and (self.is_reading or endpoint == ENDPOINT_ZERO)

    def _drop_off_bus(self) -> None:
        self._open_read = None
        self._packets.drop()
        self._reset_cdc()

    def _hold_read(self, endpoint: int, size: int) -> None:
        # USBCDC answers at once with an empty packet, and the chip never gets to sleep.
        # A real computer stays silent until it has something to send.
        if endpoint == ENDPOINT_ZERO:
            self._read_control(endpoint, size)
        else:
            self._open_read = (endpoint, size)

    def _poll(self) -> None:
        if self._is_closed:
            return
        if self._is_awake:
            self._polls += 1
            if self._polls % _POLLS_PER_FRAME == 0:
                self._send_frame()
            self._packets.release()
            self._exchange()
        self._chip.at(self._chip.now_us + _POLL_US, self._poll)

    def _exchange(self) -> None:
        with contextlib.suppress(BlockingIOError):
            if self._for_computer:
                del self._for_computer[: os.write(self._near_end, self._for_computer)]
        with contextlib.suppress(BlockingIOError):
            if self._open_read:
                endpoint, size = self._open_read
                packet = bytes(self._typed[:size]) or os.read(self._near_end, size)
                del self._typed[:size]
                self._open_read = None
                self._usb.endpoint_read_done(endpoint, packet)
