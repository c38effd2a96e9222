"""What the panel last heard from the pit (4.2.2)."""

from dsd2010.anzeige.settings import AP, PG1, ZERO_BASED, Settings
from dsd2010.core import pc_infos, registers
from dsd2010.core.compat import const
from dsd2010.core.ports import Serial
from dsd2010.core.registers import (
    ENDLESS,
    F_CAN_HOME,
    F_ERR_COM_M,
    F_ERR_RESET,
    F_NOT_ALIGNED,
    F_TURN_ACTIVE,
    F_TURN_GO,
    F_WAS_CUT,
)
from dsd2010.core.ticks import ticks_diff

SILENT_AFTER_MS = const(1000)  # a flash write holds the pit up for 400 ms at worst
NOWHERE = const(0)
_BATCH = const(8)


class PitStatus:
    """Positions count from 1 here, and PG1's inversions are undone."""

    def __init__(self, serial: Serial, settings: Settings) -> None:
        self._serial = serial
        self._settings = settings
        self._parser = pc_infos.InfoParser()
        self._bytes = bytearray(_BATCH)
        self._heard_at = 0
        self._flags_02 = 0
        self._target = 0
        self._position = 0
        self.is_silent = True
        self.flags_01 = 0
        self.flags_02 = 0
        self.errors_01 = 0
        self.errors_02 = 0
        self.count = registers.STANDARD_POSITIONS  # 0 if cell AP is wrong
        self.first_number = 1  # what the line calls position 1
        self.target = NOWHERE  # or ENDLESS
        self.position = NOWHERE
        self.locations = 0  # counts the infos L; it wraps
        self.is_moving = False  # from GO to the end of the sequence
        self.is_bridge_silent = False  # right now; E1 lasts longer if it has ended a move

    def can_move(self) -> bool:
        has_start = self.position != NOWHERE or self.can_home()
        return self._settings.is_known and has_start and not self.is_bridge_silent

    def is_astray(self) -> bool:
        """The bridge stands, and the pit says that it is not aligned. An older pit never does."""
        return self.errors_01 & F_NOT_ALIGNED != 0 and not self.is_moving

    def is_aligned_at(self, position: int) -> bool:
        is_still = not (self.errors_01 & F_NOT_ALIGNED or self.is_moving)
        return is_still and position == self.position and self._settings.pit_is_recent()

    def can_home(self) -> bool:
        """The bridge is lost, but takes a target: it finds its Hall magnet first."""
        return self.errors_02 & F_ERR_RESET != 0 and self.flags_02 & F_CAN_HOME != 0

    def poll(self, now: int) -> None:
        waiting = self._serial.any()
        if waiting:
            for index in range(self._serial.readinto(self._bytes, min(waiting, _BATCH)) or 0):
                info = self._parser.feed(self._bytes[index])
                if info != pc_infos.NO_INFO:
                    self._hear(info >> 16, info >> 8 & 0xFF, info & 0xFF, now)
        if not self.is_silent and ticks_diff(now, self._heard_at) >= SILENT_AFTER_MS:
            self.is_silent = True
            self.flags_01 = self.errors_01 = self.errors_02 = 0
            self.is_moving = self.is_bridge_silent = False
            self._settings.forget()

    def _hear(self, identifier: int, first: int, second: int, now: int) -> None:
        self._heard_at = now
        self.is_silent = False
        if identifier == pc_infos.FLAGS:
            self.flags_01 = first
            self._flags_02 = second
        elif identifier == pc_infos.ERRORS:
            self.errors_01 = first
            self.errors_02 = second
        elif identifier == pc_infos.LOCATION:
            if second != self._position and not self.is_moving:
                self._settings.skip_pause()  # the numbering may have changed
            self._target = first
            self._position = second
            self.locations = self.locations + 1 & 0xFF
        elif identifier == pc_infos.PIT_CELL:
            self._settings.hear(first, second, now)
        else:
            return
        self._interpret()

    def _interpret(self) -> None:
        cells = self._settings.values
        self.count = count = registers.position_count(self.flags_01, cells[AP])
        self.first_number = 0 if cells[ZERO_BASED] == 1 else 1
        target = self._target + 1 - self.first_number
        position = self._position + 1 - self.first_number
        self.target = ENDLESS if self._target & ENDLESS else target if target <= count else NOWHERE
        self.position = position if position <= count and not self.errors_02 & F_ERR_RESET else NOWHERE
        self.is_bridge_silent = self.errors_01 & (F_ERR_COM_M | F_WAS_CUT) == F_ERR_COM_M
        # The flags of a bridge that does not answer are old.
        self.flags_02 = 0 if self.is_bridge_silent else self._flags_02 ^ cells[PG1]
        self.is_moving = bool(self.flags_01 & F_TURN_GO or self.flags_02 & F_TURN_ACTIVE)
