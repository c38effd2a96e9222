"""What a PC knows of the turntable from the pit's RS232 reports."""

from dataclasses import dataclass, field

from dsd2010.core import pc_infos, pit_cells, registers
from dsd2010.core.cell_table import says_alignment

VERSION_CELL = pit_cells.TABLE.version_address + 1  # it says whether the pit reports alignment

PIT_ERRORS = {
    registers.F_ERR_COM_M: "E1: the bridge does not answer",
    registers.F_WAS_CUT: "E1: the bridge did not answer during the last move",
    registers.F_ERR_NOACTIV: "the bridge did not follow the last command",
}
BRIDGE_ERRORS = {
    registers.F_ERR_MOT1: "E2: no motor current",
    registers.F_ERR_MOT2: "E3: motor short circuit",
    registers.F_ERR_MOT3: "E4: the settings do not suit this bridge",
    registers.F_ERR_KLEMM: "E5: jammed at a mark",
    registers.F_ERR_SENS1: "E6: sensor blinded, or a false mark",
    registers.F_ERR_SENS2: "E7: sensor never dark",
    registers.F_ERR_KLEMM2: "E8: jammed under way, or a mark missing",
    registers.F_ERR_RESET: "position unknown",
}


def current_pit_errors(errors_01: int) -> int:
    """R_ERRORCODE_01 with F_ERR_COM_M only while the bridge is silent, so that E1 is told once."""
    return errors_01 & ~registers.F_ERR_COM_M if errors_01 & registers.F_WAS_CUT else errors_01


@dataclass
class Status:
    is_heard: bool = False
    flags_01: int = 0
    flags_02: int = 0
    errors_01: int = 0
    errors_02: int = 0
    target: int = 0
    position: int = 0
    sensor: int = 0
    current: int = 0
    pit_cells: dict[int, int] = field(default_factory=dict)
    bridge_cells: dict[int, int] = field(default_factory=dict)
    # While set, cells PG1 and ZERO_BASED are undone, as soon as the pit has shown them.
    undoes_options: bool = field(default=False, repr=False, compare=False)
    cycles: int = field(default=0, repr=False, compare=False)  # each ends with the analogue values
    can_tell_alignment: bool = field(default=False, repr=False, compare=False)  # once VERSION_CELL was read
    _has_heard_errors: bool = field(default=False, repr=False, compare=False)
    _inverted: int = field(default=0, repr=False, compare=False)
    _shift: int = field(default=0, repr=False, compare=False)
    _parser: pc_infos.InfoParser = field(default_factory=pc_infos.InfoParser, repr=False, compare=False)

    @property
    def is_active(self) -> bool:
        return bool(self.flags_02 & registers.F_TURN_ACTIVE)

    @property
    def is_turning(self) -> bool:
        return bool(self.flags_02 & registers.F_TURNING)

    @property
    def is_done(self) -> bool:
        return bool(self.flags_02 & registers.F_DONE)

    @property
    def is_light_on(self) -> bool:
        return bool(self.flags_01 & registers.F_LIGHT_ON)

    @property
    def pit_errors(self) -> int:
        return current_pit_errors(self.errors_01)

    @property
    def is_bridge_silent(self) -> bool:
        """Right now. E1 lasts longer if it has ended a move."""
        return bool(self.pit_errors & registers.F_ERR_COM_M)

    @property
    def is_aligned(self) -> bool:
        """A locomotive may drive. The flags tell of a new move up to a cycle before the errors do."""
        is_told = self.can_tell_alignment and self._has_heard_errors
        return is_told and not (self.errors_01 & registers.F_NOT_ALIGNED or self.is_busy)

    @property
    def is_busy(self) -> bool:
        """From the moment that the pit accepts a move. A silent bridge's flags are old."""
        return bool(self.flags_01 & registers.F_TURN_GO) or (self.is_active and not self.is_bridge_silent)

    def as_sent(self, position: int) -> int:
        """A position as the pit wants to be told it."""
        return position - self._shift

    def lose_step(self) -> None:
        """Bytes were dropped: believe nothing before the next sync pattern."""
        self._parser = pc_infos.InfoParser()
        self._has_heard_errors = False

    def errors(self) -> list[str]:
        found = [text for bit, text in PIT_ERRORS.items() if self.pit_errors & bit]
        return found + [text for bit, text in BRIDGE_ERRORS.items() if self.errors_02 & bit]

    def feed(self, byte: int) -> None:
        info = self._parser.feed(byte)
        if info == pc_infos.NO_INFO:
            return
        self.is_heard = True
        identifier, first, second = info.to_bytes(3)
        match identifier:
            case pc_infos.FLAGS:
                self.flags_01, self.flags_02 = first, second ^ self._inverted
            case pc_infos.ERRORS:
                self.errors_01, self.errors_02 = first, second
                self._has_heard_errors = True
            case pc_infos.LOCATION:
                self.target, self.position = first + self._shift, second + self._shift
            case pc_infos.ANALOG:
                self.sensor, self.current = first, second
                self.cycles += 1
            case pc_infos.PIT_CELL:
                self.pit_cells[first] = second
                if first == VERSION_CELL:
                    self.can_tell_alignment = says_alignment(second)
                if self.undoes_options:
                    self._follow_option(first, second)
            case pc_infos.BRIDGE_CELL:
                self.bridge_cells[first] = second

    def _follow_option(self, address: int, value: int) -> None:
        if address == pit_cells.PG1:
            self.flags_02 ^= self._inverted ^ value
            self._inverted = value
        elif address == pit_cells.ZERO_BASED:
            change = (value == pit_cells.ON) - self._shift
            self.target += change
            self.position += change
            self._shift += change
