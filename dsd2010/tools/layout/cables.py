"""Joins pseudo-terminals to the pit's RS232 port, the rail and the SFR controller."""

from collections.abc import Callable

from dsd2010.tools.layout.packet_lines import PacketLines
from dsd2010.tools.neighbours.sfr.virtual_controller import VirtualController
from dsd2010.tools.sim.rig import Rig
from dsd2010.tools.station.waveforms import dcc_levels
from dsd2010.tools.terminal.pacer import LONGEST_SLICE_MS
from dsd2010.tools.terminal.pseudo_terminal import PseudoTerminal

# Enough to leave no gap within a slice. The rest waits in the terminal, which holds up its writer.
_BACKLOG_US = 2 * LONGEST_SLICE_MS * 1000
_TRACK_READ_BYTES = 256
_SFR_READ_BYTES = 256


class SerialCable:
    def __init__(self, rig: Rig, terminal: PseudoTerminal) -> None:
        self._rig = rig
        self._terminal = terminal
        self._reports = bytearray()
        rig.on_serial_byte = self._reports.append

    def exchange(self) -> None:
        self._terminal.write(bytes(self._reports))
        self._reports.clear()
        room = (_BACKLOG_US - self._rig.serial_backlog_us) // self._rig.rs232.byte_us
        if room > 0:
            self._rig.send_serial(self._terminal.read(room) or b"")


class SfrCable:
    def __init__(self, controller: VirtualController, terminal: PseudoTerminal) -> None:
        self._terminal = terminal
        self._replies = bytearray()
        self._port = controller.add_port(self._replies.extend)

    def exchange(self) -> None:
        self._terminal.write(bytes(self._replies))
        self._replies.clear()
        for byte in self._terminal.read(_SFR_READ_BYTES) or b"":
            self._port.hear(byte)


class TrackCable:
    def __init__(self, rig: Rig, terminal: PseudoTerminal, warn: Callable[[str], None]) -> None:
        self._rig = rig
        self._terminal = terminal
        self._lines = PacketLines(lambda packet: rig.send_rail(dcc_levels(packet)), warn)

    def exchange(self) -> None:
        if self._rig.rail_backlog_us < _BACKLOG_US:
            data = self._terminal.read(_TRACK_READ_BYTES)
            if data is None:
                self._lines.end_line()  # a file's last line may lack its end
            else:
                self._lines.feed(data)
