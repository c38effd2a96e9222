"""Keeps the feedback output (2.6.3) and the S88 register up to date."""

from dsd2010.core import feedback
from dsd2010.core.compat import const
from dsd2010.core.feedback import BRIDGE_BITS, STATUS
from dsd2010.core.pit_cells import BINARY, ON, PG1, ZERO_BASED
from dsd2010.core.ports import FeedbackLine, S88Register
from dsd2010.core.registers import F_DONE, F_SEC_HALF, F_TURN_ACTIVE, F_TURNING, POSITION_MASK
from dsd2010.core.schedule import UNTIL_WOKEN
from dsd2010.grube.feedback.view import View
from dsd2010.grube.link.bridge_status import FEEDBACK_READER

_LINE_MS = const(8)  # between two offers of new bytes to the feedback output


class FeedbackOutput:
    """S88 latches the bridge's flags until a load and a RESET have come. A latched number would be none."""

    def __init__(self, line: FeedbackLine, s88: S88Register, view: View, cells: bytearray) -> None:
        self._line = line
        self._s88 = s88
        self._view = view
        self._cells = cells
        self._data = bytearray(feedback.LENGTH)
        self._new = bytearray(feedback.LENGTH)
        self._is_line_behind = True
        self._has_position = False
        self._latched = 0  # flags that have risen, and that the station has yet to read
        self._loaded = 0
        self.update()
        self.poll()

    def update(self) -> bool:
        """Whenever a register may have changed. True if one has."""
        view = self._view
        new = self._new
        control = view.control
        second_half = feedback.SECOND_HALF if control.flags_01() & F_SEC_HALF else 0
        new[STATUS] = view.flags_02(0 if control.is_aligned else F_TURN_ACTIVE) & BRIDGE_BITS | second_half
        new[feedback.POSITION] = self._position()
        new[feedback.TARGET] = self._number(view.target() & POSITION_MASK)
        is_e1 = view.bridge.is_silent or control.outcome.was_cut()
        new[feedback.ERRORS] = view.errors_02() & BRIDGE_BITS | (feedback.BRIDGE_SILENT if is_e1 else 0)
        return self._show_new()

    def poll(self, _now: int = 0) -> "int | None":
        """Follows the station until it has read the latches, and the line until it has taken the bytes."""
        if self._latched and self._follow_station():
            self._s88.show(self._data, self._latched)
        if self._is_line_behind:
            self._is_line_behind = not self._line.show(self._data)
        if self._is_line_behind:
            return _LINE_MS
        return None if self._latched else UNTIL_WOKEN

    def _show_new(self) -> bool:
        new = self._new
        old = self._data
        view = self._view
        closings = view.take_closings(FEEDBACK_READER) if view.bridge.closings else 0
        if new == old and not closings:
            return False
        self._follow_station()
        self._latch(new[STATUS] & ~old[STATUS], closings)
        self._data = new
        self._new = old
        self._s88.show(new, self._latched)
        self._is_line_behind = True
        return True

    def _latch(self, risen: int, closings: int) -> None:
        inverted = self._cells[PG1]
        risen = (risen | closings & ~inverted) & BRIDGE_BITS
        if not self._view.control.is_aligned:
            if not self._view.bridge.is_active():
                risen &= ~F_TURN_ACTIVE  # only a move is worth keeping
            # A latch must not go on saying that the bridge is ready.
            self._latched &= ~(inverted & (F_TURN_ACTIVE | F_TURNING) | ~inverted & F_DONE)
        self._latched |= risen
        self._loaded &= ~risen

    def _follow_station(self) -> bool:
        """True if it has loaded or reset since the last call."""
        was_reset = self._s88.was_reset()
        loaded = self._s88.loaded()
        self._loaded |= loaded
        if was_reset:
            self._latched &= ~self._loaded
            self._loaded = 0
        return was_reset or loaded != 0

    def _position(self) -> int:
        """None for a bridge that rests and is not aligned."""
        view = self._view
        control = view.control
        if control.is_aligned or control.may_be_moving():
            self._has_position = view.bridge.position != 0
        elif view.bridge.is_silent or view.bridge.is_report_whole() or view.bridge.errors:
            self._has_position = False  # not sooner: the documented mode takes a moment to tell of an arrival
        if self._has_position:
            return self._number(view.position())
        return feedback.NO_POSITION_FROM_0 if self._cells[ZERO_BASED] == ON else feedback.NO_POSITION

    def _number(self, position: int) -> int:
        return position if self._cells[BINARY] == ON else feedback.bcd(position)
