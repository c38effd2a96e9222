"""The display board as its operator sees it, and a pit that does no more than the documentation says."""

from collections import deque

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.tools.bench.quick import QUICK_CELLS, quick_turntable, settings_files
from dsd2010.tools.sim.panel import VirtualPanel
from dsd2010.tools.sim.ports import MemoryFiles
from dsd2010.tools.sim.rig import Rig
from dsd2010.tools.sim.table import VirtualTable

_GLYPHS = {
    "": " ", "abcdef": "0", "bc": "1", "abdeg": "2", "abcdg": "3", "bcfg": "4", "acdfg": "5", "acdefg": "6",
    "abc": "7", "abcdefg": "8", "abcdfg": "9", "g": "-", "adefg": "E", "eg": "r", "abcefg": "A", "bcdeg": "d",
    "ceg": "n", "cdeg": "o", "abefg": "P", "abeg": "?", "bcefg": "H",
}  # fmt: skip

STOP = "c1 00 40"
HORN_ON, HORN_OFF = "c2 01 01", "c2 00 01"
GO_RIGHT, GO_LEFT = "c1 40 42", "c1 42 42"


def text(panel):
    """Such as "12.| 3"."""
    digits = [
        _GLYPHS["".join(name for bit, name in enumerate("abcdefg") if lit >> bit & 1)] + "." * (lit >> 7)
        for lit in panel.segments
    ]
    return "{}{}|{}{}".format(*digits)


def active_cells(*tracks):
    bits = sum(1 << track - 1 for track in tracks)
    return dict(zip((0x10, 0x11, 0x12, 0x13, 0x02, 0x03), bits.to_bytes(6, "little"), strict=True))


def quick_table(pit=(), bridge=(), positions=48, dips=()):
    files = MemoryFiles()
    for table, cells in ((pit_cells.TABLE, dict(pit)), (bridge_cells.TABLE, QUICK_CELLS | dict(bridge))):
        for path, data in settings_files(table, cells).items():
            files.write(path.rpartition("/")[2], data)
    turntable = quick_turntable()
    turntable.positions = positions
    return VirtualTable(turntable, files=files, dips=dips)


def is_sounding(table):
    """Whether the sound module was last told to have any function on."""
    return any([word[3] for word in table.sound.sent if word[0] == 0x24][-1:])


def lose_beside_the_magnet(table):
    """A quick table's bridge comes to its Hall magnet once, and loses its power just after leaving it."""
    model = table.turntable
    model.has_magnet = True
    table.run(1)
    for move in ("c4 30 00 c1 42 42", "c4 01 00 c1 40 42"):
        table.usb.received.extend(bytes.fromhex(move))
        table.run_until(lambda: table.status.is_active, 3)
        table.run_until(lambda: not table.status.is_busy, 10)
    table.usb.received.extend(bytes.fromhex("c4 0a 00 c1 40 42"))
    table.run_until(lambda: model.angle > 10, 10)
    table.restart_bridge()
    table.run(3)
    return table


class Operator:
    def __init__(self, rig, panel=None):
        self.rig = rig
        self.panel = panel or VirtualPanel(rig)

    @property
    def sees(self):
        return text(self.panel)

    @property
    def lit(self):
        return {name for name, is_lit in self.panel.leds.items() if is_lit}

    def waits_for(self, shown, timeout_s=5):
        self.rig.run_until(lambda: self.sees == shown, timeout_s)
        return self

    def watches(self, seconds):
        """Everything that the digits show in that time."""
        seen = set()
        for _ in range(round(seconds / 0.02)):
            self.rig.run(0.02)
            seen.add(self.sees)
        return seen

    def taps(self, name, seconds=0.05):
        self.panel.press(name)
        self.rig.run(seconds)
        self.panel.release(name)
        self.rig.run(0.05)

    def turns(self, detents):
        self.panel.rotate(detents)
        self.rig.run(0.05)
        return self.sees

    def moves_by(self, name):
        self.taps(name)
        self.rig.run_until(lambda: self.rig.turntable.duty, 3)
        self.waits_for_rest()

    def waits_for_rest(self):
        self.rig.run_until(lambda: not (self.rig.status.flags_01 & 0x40 or self.rig.turntable.duty), 30)
        self.rig.run(1)


class OriginalPit(Rig):
    """Five infos in 150 ms (4.2.1). It holds one request, and answers it `answer_s` later. Nothing turns."""

    def __init__(self, answer_s=0.0):
        super().__init__(None)
        self.flags = [0, 0]
        self.errors = [0, 0]
        self.target = self.position = 1
        self.cells = {0x30: 0x18, 0x31: 0x00}
        self.commands = []  # but for the requests
        self.byte_times_us = []
        self.to_lose = []  # commands that the line swallows, once each
        self.wrong_answers = {}  # given once each
        self.is_deaf = False
        self._answer_us = answer_s * 1e6
        self._request = None
        self._heard = b""
        self._to_send = deque()
        self._turn = 0

    def _deliver_serial(self, byte):
        self.byte_times_us.append(self.now_us)
        self._heard = bytes([byte]) if byte & 0x80 else self._heard + bytes([byte])
        command = self._heard.hex(" ")
        if command in self.to_lose:
            self.to_lose.remove(command)
        elif len(self._heard) == 3 and not self.is_deaf:
            self._obey(*self._heard)

    def _obey(self, kind, first, second):
        if kind in (0xF0, 0xF1):
            self._request = (self.now_us + self._answer_us, first | (kind & 1) << 7)
            return
        self.commands.append(self._heard.hex(" "))
        if kind == 0xC4:
            self.target = first
        elif kind == 0xC1:
            self.flags[0] = self.flags[0] & ~second | first & second

    def _run_millisecond(self):
        if self.now_us % 10_000 == 0:
            if not self._to_send:
                self._to_send.extend(self._next_info())
            self._hear_serial(self._to_send.popleft())

    def _next_info(self):
        if self._turn == 0 and self._request and self._request[0] <= self.now_us:
            (_, address), self._request = self._request, None
            return (0x47, address, self.wrong_answers.pop(address, self.cells.get(address, 0xFF)))
        cycle = (
            b"XYZ",
            (0x46, *self.flags),
            (0x45, *self.errors),
            (0x4C, self.target, self.position),
            (0x41, 0x47, 0xB4),  # contents that look like an answer
        )
        info, self._turn = cycle[self._turn], (self._turn + 1) % 5
        return info

    def _deliver_sfr(self, byte):
        raise NotImplementedError

    def _toggle_rail(self, at_us):
        raise NotImplementedError
