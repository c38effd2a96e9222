"""The pit's task on the single wire: hear the bridge, follow the move, and send the next frame."""

from dsd2010.core.compat import TYPE_CHECKING, const
from dsd2010.core.registers import F_CONTACTS
from dsd2010.core.schedule import AT_ONCE
from dsd2010.core.ticks import ticks_diff
from dsd2010.core.wire import NO_FRAME, WireEnd
from dsd2010.grube.link.bridge_link import BridgeLink
from dsd2010.grube.link.bridge_registers import BridgeRegisters
from dsd2010.grube.moves.alignment import Alignment
from dsd2010.grube.moves.bridge_check import BridgeCheck
from dsd2010.grube.moves.site import Site
from dsd2010.grube.moves.stop_input import StopInput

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
        stop_input: StopInput,
        on_status: "Callable[[], None]",
    ) -> None:
        self._link = link
        self._end = end
        self._registers = registers
        self._control = site.control
        self._bridge = site.bridge
        self._stop_input = stop_input
        self._on_status = on_status
        self._bridge_check = BridgeCheck(site)
        self._alignment = Alignment(site)
        self._ran_at = 0

    def poll(self, now: int) -> int:
        """Returns in how many milliseconds it must run again, even if the wire stays quiet."""
        link = self._link
        if link.is_fast:
            if self._is_frame_under_way(now):
                return AT_ONCE if self._registers.halts_due else 1
            if self._registers.halts_due:
                link.send_halt_behind_frame(now)
            if self._is_nothing_new() and (wait_ms := link.due_in_ms(now)) > 1:
                return wait_ms
        elif 0 <= ticks_diff(now, self._ran_at) < DOCUMENTED_MS:
            return 1
        self._ran_at = now
        self._take_turn(now)
        return link.due_in_ms(now) if link.is_fast else DOCUMENTED_MS

    def _is_frame_under_way(self, now: int) -> bool:
        """It waits out the last millisecond of a frame of the bridge, as other tasks would hold it up."""
        ends_in_ms = self._end.frame_ends_in_ms()
        if ends_in_ms == 0 and not self._link.is_sending(now):
            while ends_in_ms == 0:
                ends_in_ms = self._end.frame_ends_in_ms()
        return ends_in_ms != NO_FRAME

    def _is_nothing_new(self) -> bool:
        """The pause after each frame wakes this task too."""
        return not self._registers.is_outdated and self._end.is_behind_fast_frame()

    def _take_turn(self, now: int) -> None:
        link = self._link
        changed = self._bridge.flags
        was_quiet = not (link.is_waiting or self._registers.is_outdated)
        is_free = link.is_free(now)
        changed ^= self._bridge.flags
        if is_free and changed and self._may_show_first(changed):
            self._registers.outdate()  # The contacts are shown first, and the move follows in the next run.
        elif is_free:
            self._send_next(now)
        elif not changed:
            return
        self._control.is_aligned = self._alignment.holds(self._control.may_be_moving())
        if changed or not (was_quiet and link.is_waiting):  # A mere heartbeat has no news until its answer.
            self._on_status()

    def _may_show_first(self, changed_flags: int) -> bool:
        return not (changed_flags & ~F_CONTACTS or self._registers.halts_due) and self._link.is_fast

    def _send_next(self, now: int) -> None:
        link = self._link
        if self._registers.halts_due and link.is_fast:
            link.send_next(now)  # The emergency stop does not wait for the registers, which saves 1 ms.
            self._control.update(now)
        else:
            self._bridge_check.poll(now)
            self._control.update(now)
            self._stop_input.heed(now)  # A stop that misses this frame must wait for a whole exchange.
            link.send_next(now)
