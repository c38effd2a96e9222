"""Reads the two cells of the bridge that the pit itself must know: its version and its AP."""

from dsd2010.core.cell_table import says_alignment
from dsd2010.core.compat import const
from dsd2010.core.registers import F_24POS
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.link.cell_access import BRIDGE_AP, UNANSWERED, WAITING
from dsd2010.grube.moves.site import HELD_BY_COUNT, Site

_MINOR_VERSION = const(0x7F)
_COUNT_AGAIN_MS = const(1000)  # a restart can bring back an older AP
_NOTHING = const(-1)


class BridgeCheck:
    """While DIP 1 is on, no move starts before both boards' AP have been compared."""

    def __init__(self, site: Site) -> None:
        self._bridge = site.bridge
        self._control = site.control
        self._cell_access = site.cell_access
        self._asked = _NOTHING  # the cell whose value is awaited
        self._asked_at = 0
        self._count = WAITING  # the bridge's AP, or UNANSWERED
        self._own_count = 0  # when this changes, the bridge is asked again
        self._is_holding = False

    def poll(self, now: int) -> None:
        bridge = self._bridge
        access = self._cell_access
        if bridge.is_silent:
            bridge.is_version_known = False  # it may come back with other firmware
            self._asked = _NOTHING
            self._count = WAITING
            return
        if self._asked != _NOTHING and access.own_answer != WAITING:
            if self._asked == BRIDGE_AP:
                self._count = access.own_answer
            else:
                bridge.can_say = says_alignment(access.own_answer)
                bridge.is_version_known = True
            self._asked = _NOTHING
        uses_ap = self._control.flags.dips & F_24POS != 0
        if access.was_ap_written or not uses_ap or bridge.position_count != self._own_count:
            self._own_count = bridge.position_count
            self._count = WAITING
        may_ask = self._asked == _NOTHING and not access.for_bridge.length
        if may_ask and (uses_ap or not bridge.is_version_known):
            self._ask(now)
        # Counts that agree, and did so last time, need no comparing.
        if (uses_ap and self._count != self._own_count) or self._is_holding or bridge.has_other_count:
            self._compare(uses_ap)

    def _ask(self, now: int) -> None:
        """First for the version, then for AP, and for AP again each second at rest if the bridge answers."""
        if not self._bridge.is_version_known:
            self._asked = _MINOR_VERSION
        elif self._count != WAITING and (
            0 <= ticks_diff(now, self._asked_at) < _COUNT_AGAIN_MS
            or self._count == UNANSWERED
            or self._control.may_be_moving()
        ):
            return
        else:
            self._asked = BRIDGE_AP
            self._cell_access.was_ap_written = False
        self._asked_at = now
        self._cell_access.read_for_pit(self._asked)

    def _compare(self, uses_ap: bool) -> None:
        """Hold a move while the bridge's count is unknown, and call it off if the counts differ."""
        bridge = self._bridge
        control = self._control
        is_unknown = uses_ap and self._count == WAITING
        if not is_unknown:
            bridge.has_other_count = self._count >= 0 and self._count != bridge.position_count
            if bridge.has_other_count and control.is_preparing():
                control.call_off()
        if is_unknown != self._is_holding:
            self._is_holding = is_unknown
            control.hold(HELD_BY_COUNT, is_unknown)
