"""The display board's parts and their schedule."""

from dsd2010.anzeige.buttons import LOOK_MS
from dsd2010.anzeige.controls import Controls
from dsd2010.anzeige.dial import Dial
from dsd2010.anzeige.horn import Horn
from dsd2010.anzeige.mover import Mover
from dsd2010.anzeige.pit_status import PitStatus
from dsd2010.anzeige.ports import Encoder, Matrix
from dsd2010.anzeige.screen import Screen
from dsd2010.anzeige.sender import Sender
from dsd2010.anzeige.settings import CELL_COUNT, Settings
from dsd2010.core.compat import const
from dsd2010.core.ports import Serial
from dsd2010.core.schedule import Schedule, Task

# Each of these events lasts for as long as there is work, so its task runs again after its gap.
_BYTES_WAIT = const(1)
_MOVE_IS_ORDERED = const(2)  # or a stop
_CELLS_ARE_ASKED = const(4)


class Panel:
    def __init__(self, *, serial: Serial, matrix: Matrix, encoder: Encoder) -> None:
        self._matrix = matrix
        self._encoder = encoder
        self._sender = sender = Sender(serial)
        self._settings = settings = Settings(sender)
        self._pit = pit = PitStatus(serial, settings)
        self._dial = dial = Dial(pit, settings)
        self._mover = mover = Mover(pit, settings, sender)
        self._horn = Horn(sender, settings)
        self._controls = Controls(pit, sender, dial, mover, self._horn)
        self._screen = Screen(matrix, pit, settings, dial, mover)
        tasks = (
            Task("send", sender.poll, woken_by=_BYTES_WAIT, gap_ms=1),
            Task("hear the pit", pit.poll, every_ms=4),
            Task("controls", self._read_controls, every_ms=LOOK_MS),
            Task("start or stop", mover.poll, woken_by=_MOVE_IS_ORDERED, gap_ms=8),
            Task("read cells", self._read_cells, every_ms=100, woken_by=_CELLS_ARE_ASKED, gap_ms=8),
            Task("screen", self._draw, every_ms=32),
        )
        self.schedule = Schedule(tasks, inside=self._events_inside)
        self.run_next = self.schedule.run_next

    def poll(self, now: int) -> None:
        self.schedule.poll(now)

    def shut_down(self) -> None:
        self._horn.shut_down()
        self._screen.clear()

    def _events_inside(self) -> int:
        events = _BYTES_WAIT if self._sender.waiting.length else 0
        if self._mover.phase:
            events |= _MOVE_IS_ORDERED
        if self._settings.fresh != CELL_COUNT and not self._pit.is_silent:
            events |= _CELLS_ARE_ASKED
        return events

    def _read_controls(self, now: int) -> None:
        self._controls.poll(self._matrix.closed(), self._encoder.detents(), now)

    def _read_cells(self, now: int) -> None:
        if not self._pit.is_silent:
            self._settings.poll(now)

    def _draw(self, now: int) -> None:
        if self._dial.choice:
            self._dial.poll(now)
        self._screen.poll(now)
