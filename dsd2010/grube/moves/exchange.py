"""The pit's task on the single wire: hear the bridge, follow the move, and send the next frame."""

from dsd2010.core.compat import TYPE_CHECKING, const
from dsd2010.core.ticks import ticks_diff
from dsd2010.core.wire import NO_FRAME, WireEnd
from dsd2010.grube.link.bridge_link import BridgeLink
from dsd2010.grube.link.bridge_registers import BridgeRegisters
from dsd2010.grube.moves.alignment import Alignment
from dsd2010.grube.moves.bridge_check import BridgeCheck
from dsd2010.grube.moves.site import Site

if TYPE_CHECKING:
    from collections.abc import Callable

DOCUMENTED_MS = const(4)  # between two looks, as a frame of the documented mode lasts up to 50 ms


class Exchange:
    def __init__(
        self,
        link: BridgeLink,
        end: WireEnd,
        registers: BridgeRegisters,
        site: Site,
        on_status: "Callable[[], None]",
    ) -> None:
        self._link = link
        self._end = end
        self._on_status = on_status
        self._registers = registers
        self._control = site.control
        self._bridge = site.bridge
        self._bridge_check = BridgeCheck(site)
        self._alignment = Alignment(site)
        self._ran_at = 0

    def poll(self, now: int) -> int:
        """Returns in how many milliseconds it must run again, even if the wire stays quiet."""
        link = self._link
        if link.is_fast:
            if (wait_ms := self._end.frame_ends_in_ms()) != NO_FRAME:
                return wait_ms
        elif 0 <= ticks_diff(now, self._ran_at) < DOCUMENTED_MS:
            return 1
        self._ran_at = now
        self._take_turn(now)
        return link.due_in_ms(now) if link.is_fast else DOCUMENTED_MS

    def _take_turn(self, now: int) -> None:
        link = self._link
        flags = self._bridge.flags
        was_quiet = not (link.is_waiting or self._registers.is_outdated)
        if link.is_free(now):
            self._send_next(now)
        elif flags == self._bridge.flags:
            return
        self._control.is_aligned = self._alignment.holds(self._control.may_be_moving())
        # A mere heartbeat changes nothing until its answer comes.
        if not (was_quiet and link.is_waiting and flags == self._bridge.flags):
            self._on_status()

    def _send_next(self, now: int) -> None:
        link = self._link
        if self._registers.halts_due and link.is_fast:
            link.send_next(now)  # The emergency stop does not wait for the registers, which saves 1 ms.
            self._control.update(now)
        else:
            self._bridge_check.poll(now)
            self._control.update(now)
            link.send_next(now)
