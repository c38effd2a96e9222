"""The horn. The pit does not report it, and an older one keeps it on until told otherwise."""

from dsd2010.anzeige.sender import Sender
from dsd2010.anzeige.settings import Settings
from dsd2010.core.compat import const
from dsd2010.core.pc_commands import READ_PIT_CELL, SET_FLAGS_03, encode
from dsd2010.core.registers import F_HORN
from dsd2010.core.ticks import ticks_diff

LONGEST_MS = const(5000)
_OFF_REPEATS = const(2)
STOPPED = const(0xF5)  # once we have read this cell of the pit, it ends the horn if we fall silent for 1 s
_SIGN_OF_LIFE_MS = const(300)


class Horn:
    """Off is repeated after rounds of reading the settings, as those show that the pit hears us."""

    def __init__(self, sender: Sender, settings: Settings) -> None:
        self._sender = sender
        self._settings = settings
        self._is_on = False
        self._since = 0
        self._alive_at = 0
        self._rounds = settings.rounds
        self._offs_due = 1  # our power may have failed while it sounded

    def sound(self, now: int) -> None:
        self._sender.send(SET_FLAGS_03, F_HORN, F_HORN)
        self._is_on = True
        self._since = now
        self._give_sign_of_life(now)

    def poll(self, is_held: bool, now: int) -> None:
        if self._is_on:
            if not is_held or ticks_diff(now, self._since) >= LONGEST_MS:
                self._is_on = False
                self._send_off(_OFF_REPEATS)
                self._settings.refresh()
            elif ticks_diff(now, self._alive_at) >= _SIGN_OF_LIFE_MS:
                self._give_sign_of_life(now)
        elif self._offs_due and self._rounds != self._settings.rounds:
            self._send_off(self._offs_due - 1)

    def shut_down(self) -> None:
        if self._is_on or self._offs_due:
            self._sender.send_last(encode(SET_FLAGS_03, 0, F_HORN))

    def _give_sign_of_life(self, now: int) -> None:
        self._alive_at = now
        if self._settings.pit_is_recent():
            self._sender.send(READ_PIT_CELL, STOPPED)

    def _send_off(self, repeats: int) -> None:
        self._sender.send(SET_FLAGS_03, 0, F_HORN)
        self._rounds = self._settings.rounds
        self._offs_due = repeats
