"""The display board's logic, put together."""

from dsd2010.anzeige.controls import Controls
from dsd2010.anzeige.dial import Dial
from dsd2010.anzeige.horn import Horn
from dsd2010.anzeige.mover import Mover
from dsd2010.anzeige.pit_status import PitStatus
from dsd2010.anzeige.ports import Encoder, Matrix
from dsd2010.anzeige.screen import Screen
from dsd2010.anzeige.sender import Sender
from dsd2010.anzeige.settings import Settings
from dsd2010.core.ports import Serial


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
        self._turn = 0

    def poll(self, now: int) -> None:
        if self._sender.waiting.length:
            self._sender.poll(now)
        self._turn = turn = self._turn + 1 & 31
        if turn & 3 == 0:
            self._pit.poll(now)
        elif turn & 7 == 1:
            self._controls.poll(self._matrix.closed(), self._encoder.detents(), now)
        elif turn & 7 == 5:
            if self._mover.phase:
                self._mover.poll(now)
            if not self._pit.is_silent:
                self._settings.poll(now)
        elif turn == 2:
            if self._dial.choice:
                self._dial.poll(now)
            self._screen.poll(now)

    def shut_down(self) -> None:
        self._horn.shut_down()
        self._screen.clear()
