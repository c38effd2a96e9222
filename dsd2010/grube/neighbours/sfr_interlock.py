"""Holds the SFR throttle that feeds the bridge while the bridge turns.

Nothing counts until a status shows it: each status is compared with what is wanted, and a command
mends the difference. So a lost frame, a restart and a hand on the throttle need no steps of their own.
"""

from dsd2010.core import sfr
from dsd2010.core.compat import const
from dsd2010.core.pit_cells import SFR, SFR_BAUD, SFR_LIMIT, SFR_STATE
from dsd2010.core.ports import SpareLines
from dsd2010.core.schedule import UNTIL_WOKEN
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.moves.site import HELD_BY_SFR, Site
from dsd2010.grube.neighbours import sfr_link

# SFR_STATE's low four bits: what the interlock does
FREE = const(0)
STOPPING = const(1)
HOLDING = const(2)
KEEPING = const(3)  # the limit, as the bridge is not aligned
RETURNING = const(4)
STARTING = const(5)  # until it has seen whether the limit is zero from before a restart

# Its high four: what is wrong, or why the last move was called off
NO_ANSWER = const(0x10)
BAD_REPLY = const(0x20)
NO_THROTTLE = const(0x30)
COUPLED = const(0x40)
NOT_DRIVING = const(0x50)
NOT_STOPPING = const(0x60)

_PATIENCE_MS = const(2000)  # the longest braking time takes 940 ms for a step
_SETTLE_MS = const(250)  # a bridge whose GO was withdrawn may only just be starting
_QUICK_MS = const(100)
_SLOW_MS = const(1000)
_HOLDING_MS = const(24)  # between two polls under way, when nothing waits for the throttle
_CLOSING_TRIES = const(8)
_UNBRAKED = const(256)


class SfrInterlock:
    def __init__(self, site: Site, lines: SpareLines, alignment: object = None) -> None:
        """`alignment` is not used: `Control` has that fact."""
        self._control = site.control
        self._site = site
        self._readings = site.cell_access.readings
        baud = sfr.BAUDS[min(site.cells[SFR_BAUD], len(sfr.BAUDS) - 1)]
        self._link = sfr_link.SfrLink(lines.open_sfr(baud), site.cells[SFR])
        self._doing = STARTING
        self._trouble = 0
        self._refusal = 0
        self._is_asked = False  # for a move
        self._is_released = False  # the bridge
        self._has_heard = False
        self._owes_limit = False
        self._speed = _UNBRAKED
        self._since = 0  # the last progress of a move, or its end
        self._is_closing = False
        self._closing_tries = _CLOSING_TRIES
        self._readings[SFR_STATE] = STARTING
        self._control.hold(HELD_BY_SFR, True)  # at rest too, so that no move slips through between two polls

    def poll(self, now: int) -> "int | None":
        is_asked = self._control.may_be_moving()
        # An exchange is always seen to its end, or the next move would meet an old status.
        if not (is_asked or self._doing or self._link.wait_ms):
            return UNTIL_WOKEN
        if is_asked != self._is_asked:
            self._change_over(is_asked, now)
        outcome = self._link.poll(now)
        if outcome == sfr_link.READY:
            is_quick = is_asked or self._is_closing or (self._doing == RETURNING and not self._trouble)
            if not 0 <= ticks_diff(now, self._link.sent_at) < (_QUICK_MS if is_quick else _SLOW_MS):
                self._link.ask(now)
        elif outcome != sfr_link.BUSY:
            self._end_exchange(outcome, now)
        return _HOLDING_MS if self._doing == HOLDING and self._site.bridge.is_active() else None

    def close(self) -> bool:
        """Switching off is the user's word that the limit may go back, wherever the bridge stands."""
        self._is_closing = True
        if self._owes_limit and self._closing_tries:
            return False
        self._control.hold(HELD_BY_SFR, False)
        self._readings.pop(SFR_STATE, None)
        return True

    def _change_over(self, is_asked: bool, now: int) -> None:
        self._release(False)
        self._is_asked = is_asked
        self._since = now
        self._speed = _UNBRAKED
        if is_asked:
            self._trouble = self._refusal = 0
            self._show(STOPPING)
        else:
            self._show(RETURNING if self._owes_limit else FREE if self._has_heard else STARTING)

    def _end_exchange(self, outcome: int, now: int) -> None:
        state = self._link.reply[sfr.STATE]
        if outcome != sfr_link.HEARD:
            self._trouble = NO_ANSWER if outcome == sfr_link.UNANSWERED else BAD_REPLY
        elif state != sfr.DRIVING:
            self._trouble = (
                NO_THROTTLE if state == sfr.ABSENT else COUPLED if state == sfr.COUPLED else NOT_DRIVING
            )
        else:
            self._trouble = 0
            if not self._has_heard:
                self._has_heard = self._owes_limit = True  # a zero may be ours, from before a restart
        if self._is_asked:
            self._serve_move(now)
            return
        if self._is_closing and self._closing_tries:
            self._closing_tries -= 1
        if self._trouble:
            self._show(self._doing)
        else:
            self._serve_rest(now)

    def _serve_move(self, now: int) -> None:
        is_active = self._site.bridge.is_active()
        is_held = not self._trouble and self._hold_throttle(is_active, now)
        self._release(is_held)
        if is_held:
            self._since = now
        elif is_active:
            # Silence leaves the limit at zero, so the move goes on; not so if the locomotive runs.
            if self._trouble >= COUPLED and self._link.reply[sfr.ACTUAL]:
                self._refusal = self._trouble
                self._control.stop()
        elif ticks_diff(now, self._since) >= _PATIENCE_MS:
            self._refusal = self._trouble or NOT_STOPPING
            self._control.call_off()
        self._show(HOLDING if is_held or (is_active and self._doing == HOLDING) else STOPPING)

    def _hold_throttle(self, is_active: bool, now: int) -> bool:
        """True if the locomotive stands and cannot start."""
        reply = self._link.reply
        limit = reply[sfr.LIMIT]
        speed = reply[sfr.ACTUAL]
        may_have_begun = is_active or self._is_released
        if limit:
            self._speed = _UNBRAKED
            self._owes_limit = True
            if may_have_begun:
                self._site.store.write(SFR_LIMIT, limit)
            elif limit != self._site.cells[SFR_LIMIT]:
                self._site.save_cell(SFR_LIMIT, limit)  # before it is taken, for a restart
                return False  # `now` may be long past
        else:
            if speed < self._speed:
                self._since = now
            self._speed = speed
        if limit or reply[sfr.TARGET] or (speed and may_have_begun):
            self._link.set_limit(0, may_have_begun, now)
        return not (limit or speed)

    def _serve_rest(self, now: int) -> None:
        limit = self._site.cells[SFR_LIMIT]
        if self._link.reply[sfr.LIMIT] or not (self._owes_limit and limit):
            self._owes_limit = False
            self._show(FREE)
        elif self._control.is_aligned or self._is_closing:
            if not 0 <= ticks_diff(now, self._since) < _SETTLE_MS:
                self._link.set_limit(limit, False, now)
            self._show(RETURNING)
        else:
            self._show(KEEPING)

    def _release(self, is_released: bool) -> None:
        if is_released != self._is_released:
            self._is_released = is_released
            self._control.hold(HELD_BY_SFR, not is_released)

    def _show(self, doing: int) -> None:
        self._doing = doing
        self._readings[SFR_STATE] = doing | (self._trouble or self._refusal)
