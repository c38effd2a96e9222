"""The DTC's settings 21 to 26. They live in the pit's memory, and the bridge gets them for each move."""

from dsd2010.core import dtc
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.compat import const
from dsd2010.core.registers import STANDARD_POSITIONS
from dsd2010.grube.moves.site import HELD_BY_DTC, Site

NO_POSITION = const(0)

# As in core/bridge_cells.py, whose table is too big for the pit's heap
_OV_MIN = const(0x60)
_OV_NEXT = const(0x6F)
_OV_COUNT = const(11)
_FIRST_VALUES = (0, 3, 6, 9, 10)  # of commands 21 to 25


class DtcSettings:
    """Call `follow` regularly while `needs_following`."""

    def __init__(self, site: Site) -> None:
        self._control = site.control
        self._cell_access = site.cell_access
        self._bridge = site.bridge
        self._values = bytearray([UNUSED] * _OV_COUNT)
        self._table_type = dtc.DTS_48
        self._offset = 0
        self._is_armed = False  # the bridge's OV_NEXT may be set
        self.needs_following = False

    def take(self, command: int, data: int) -> bool:
        first = dtc.byte_of(data, 0)
        if command == dtc.TABLE_TYPE:
            offset = dtc.byte_of(data, 1)
            if not dtc.DTS_48 <= first <= dtc.DTZ or offset > 1:
                return False
            self._table_type = first
            self._offset = offset if first == dtc.DTS_24 else 0
            return True
        if command == dtc.BRAKING and first > dtc.MOST_BRAKING:
            return False
        at = _FIRST_VALUES[command - dtc.SPEEDS]
        for index in range(dtc.DATA_COUNTS[command]):
            self._values[at + index] = dtc.byte_of(data, index)
        self.needs_following = True
        self._control.hold(HELD_BY_DTC, True)  # at rest too, so that no move slips through between two looks
        return True

    def drop(self) -> None:
        for index in range(_OV_COUNT):
            self._values[index] = UNUSED
        self._table_type = dtc.DTS_48
        self._offset = 0
        self.needs_following = False
        self._disarm()
        self._control.hold(HELD_BY_DTC, False)

    def follow(self) -> None:
        """All cells go out anew as the last thing before a move, for the bridge may have restarted."""
        control = self._control
        holders = control.holders()
        if not control.is_preparing():
            if not holders & HELD_BY_DTC:
                control.hold(HELD_BY_DTC, True)
            if self._is_armed and not control.may_be_moving():
                self._disarm()  # the move may have been called off
        elif holders == HELD_BY_DTC:
            for index in range(_OV_COUNT):
                self._cell_access.write_bridge(_OV_MIN + index, self._values[index])
            self._cell_access.write_bridge(_OV_NEXT, 1)
            self._is_armed = True
            control.hold(HELD_BY_DTC, False)  # GO waits for the writes

    def number_of(self, position: int) -> int:
        """What the PC calls it. NO_POSITION for every other mark of 48, if the PC knows only 24."""
        count = self._bridge.position_count
        if self._table_type == dtc.DTS_48 or not position:
            return position
        if count == STANDARD_POSITIONS:
            if position & 1 == self._offset:
                return NO_POSITION
            return position + 1 >> 1 if self._table_type == dtc.DTZ else position
        if self._table_type == dtc.DTS_24 and 2 * count == STANDARD_POSITIONS:
            return 2 * position - 1 + self._offset
        return position

    def position_of(self, number: int) -> int:
        """NO_POSITION if the table has no such number."""
        count = self._bridge.position_count
        position = number
        if self._table_type == dtc.DTZ and count == STANDARD_POSITIONS:
            position = 2 * number - 1
        elif self._table_type == dtc.DTS_24 and 2 * count == STANDARD_POSITIONS:
            position = number + 1 >> 1
        return position if 1 <= position <= count and self.number_of(position) == number else NO_POSITION

    def _disarm(self) -> None:
        if self._is_armed:
            self._is_armed = False
            self._cell_access.write_bridge(_OV_NEXT, UNUSED)
