"""What the sound module plays (3.7)."""

from dsd2010.core import susi
from dsd2010.core.bridge_cells import PB1, USE_SOUND
from dsd2010.core.ports import SusiLine
from dsd2010.core.registers import F_HORN, F_HUPE, F_SOUND

_NO_VOLUME = -1
_BRAKES_OFF = 255


class Sound:
    """A move sets `is_running`, `call` and `speed`; the PC and the contacts add to them in `poll`."""

    def __init__(self, line: SusiLine, cells: bytearray) -> None:
        self._line = line
        self._cells = cells
        self._brake_cvs_sent = 0
        self._volume = _NO_VOLUME
        self._sent = susi.state_word(0, 0)
        self._was_running = False
        self.is_running = False
        self.call = 0  # susi.HORN or susi.HOOTER
        self.speed = 0
        self.functions = 0  # all that are asked for, whether or not sound is on
        self.is_all_sent = False  # the last poll found nothing to send

    def run(self, is_running: bool) -> bool:
        """True once the module has been told."""
        self.is_running = is_running
        return self._was_running == is_running

    def give_warning(self, horn_option: int) -> None:
        """With the horn if that bit of PB1 is set, else with the hooter, until `call` is cleared."""
        self.call = susi.HORN if self._cells[PB1] & horn_option else susi.HOOTER

    def set_volume(self, volume: int) -> None:
        self._volume = volume

    def silence(self) -> None:
        self._line.put(susi.state_word(0, 0))

    def poll(self, flags_03: int, wants_hooter: bool) -> None:
        functions = self.call
        if self.is_running or flags_03 & F_SOUND:
            functions |= susi.RUNNING
        if wants_hooter or flags_03 & F_HUPE:
            functions |= susi.HOOTER
        if flags_03 & F_HORN:
            functions |= susi.HORN
        self.functions = functions
        self.is_all_sent = False
        if not self._line.tx_fifo():
            self._send_next()

    def _send_next(self) -> None:
        line = self._line
        self._was_running = self.is_running
        is_on = self._cells[PB1] & USE_SOUND
        word = susi.state_word(self.functions, self.speed) if is_on else susi.state_word(0, 0)
        if word != self._sent:
            self._sent = word
            line.put(word)
        elif self._brake_cvs_sent < 2:
            line.put(susi.cv_word(susi.BRAKE_CVS[self._brake_cvs_sent], _BRAKES_OFF))
            self._brake_cvs_sent += 1
        elif self._volume != _NO_VOLUME:
            line.put(susi.cv_word(susi.VOLUME_CV, self._volume))
            self._volume = _NO_VOLUME
        else:
            self.is_all_sent = True
