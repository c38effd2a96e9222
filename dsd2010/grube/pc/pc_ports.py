"""The two ports for a PC: RS232 and USB."""

from dsd2010.core.compat import const
from dsd2010.core.ports import Console, Serial
from dsd2010.core.schedule import UNTIL_WOKEN
from dsd2010.grube.feedback.view import View
from dsd2010.grube.link.cell_access import RS232, USB
from dsd2010.grube.moves.site import Site
from dsd2010.grube.pc.pc_input import PcInput
from dsd2010.grube.pc.pc_output import PcOutput, Reports
from dsd2010.grube.pc.senders import Senders
from dsd2010.grube.pc.usb_line import UsbLine

_BATCH_MS = const(8)


class PcPorts:
    def __init__(self, serial: Serial, usb: Console, view: View, site: Site) -> None:
        control, access = site.control, site.cell_access
        self._senders = senders = Senders(control)
        self._usb_line = line = UsbLine(usb)
        self._rs232_in = PcInput(serial, RS232, control, access, site.cells, site.counters, senders)
        self._usb_in = PcInput(line, USB, control, access, site.cells, site.counters, senders)
        self._rs232_out = PcOutput(serial, Reports(view, self._rs232_in, access.for_port[RS232]), True)
        self.usb_out = PcOutput(line, Reports(view, self._usb_in, access.for_port[USB]), False)
        self.has_rs232 = True  # False while the DTC adapter has that port

    def obey(self, now: int) -> "int | None":
        """It comes back sooner while bytes may be left, or a sender must be watched."""
        if self.has_rs232:
            self._rs232_in.poll(now)
        self._usb_line.now = now
        self._usb_in.poll(now)
        if self._senders.is_any_held:
            self._senders.watch(RS232, self._rs232_in.heard_at, now, now)
            self._senders.watch(USB, self._usb_in.heard_at, self.usb_out.read_at, now)
            return _BATCH_MS
        return _BATCH_MS if self._rs232_in.is_busy(now) or self._usb_in.is_busy(now) else None

    def report_on_rs232(self, now: int) -> int:
        return self._rs232_out.poll(now) if self.has_rs232 else UNTIL_WOKEN
