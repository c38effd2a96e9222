"""The pit's exchanges with one SFR throttle, one at a time."""

from dsd2010.core import sfr
from dsd2010.core.compat import const
from dsd2010.core.ports import Serial
from dsd2010.core.ticks import TICKS_MAX, ticks_diff

# What `poll` returns. With any but BUSY, the next command may go out.
BUSY = const(0)
READY = const(1)
HEARD = const(2)  # `reply` is a status, newer than every command before it
UNANSWERED = const(3)
REJECTED = const(4)  # an error reply, or a damaged one

_MARGIN_MS = const(50)  # for a command's time on the line, and its wait for a time slice


class SfrLink:
    def __init__(self, serial: Serial, address: int) -> None:
        self._serial = serial
        self._address = address
        self._command = bytearray(sfr.FRAME_SIZE)
        self._outcome = READY
        self.wait_ms = 0  # from `sent_at`; 0 once `poll` has given the outcome
        self.sent_at = TICKS_MAX >> 1  # far from the first ticks, so that the first command need not wait
        self.reply = bytearray(sfr.FRAME_SIZE)

    def ask(self, now: int) -> None:
        sfr.begin(self._command, sfr.STATUS, self._address)
        self._send(now)

    def set_limit(self, limit: int, stops_dead: bool, now: int) -> None:
        """The target speed becomes zero with it, so that no locomotive starts by itself."""
        command = self._command
        sfr.begin(command, sfr.DRIVE, self._address)
        sfr.enable(command, sfr.SET_TARGET, 0)
        sfr.enable(command, sfr.SET_LIMIT, limit)
        if stops_dead:
            sfr.enable(command, sfr.SET_ACTUAL, 0)
        self._send(now)

    def poll(self, now: int) -> int:
        if self._outcome == UNANSWERED and self._serial.any() >= sfr.FRAME_SIZE:
            self._take_reply()
        if 0 <= ticks_diff(now, self.sent_at) < self.wait_ms:
            return BUSY
        outcome = self._outcome
        self._outcome = READY
        self.wait_ms = 0
        return outcome

    def _send(self, now: int) -> None:
        serial = self._serial
        while serial.any():
            serial.readinto(self.reply, min(serial.any(), sfr.FRAME_SIZE))
        sfr.seal(self._command)
        serial.write(self._command)
        self.sent_at = now
        self._outcome = UNANSWERED
        self.wait_ms = sfr.RESYNC_MS + 2 * _MARGIN_MS  # unless a good reply shows that both are in step

    def _take_reply(self) -> None:
        reply = self.reply
        self._serial.readinto(reply, sfr.FRAME_SIZE)
        if not (sfr.is_sound(reply) and reply[0] == self._command[0] and reply[1] == self._address):
            self._outcome = REJECTED
        elif reply[0] == sfr.STATUS:
            self._outcome = HEARD
            self.wait_ms = sfr.GAP_MS
        else:
            self._outcome = READY
            self.wait_ms = sfr.ROUND_TRIP_MS + _MARGIN_MS
