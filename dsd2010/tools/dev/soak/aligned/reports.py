"""What a PC has heard on a port. It shares no judgement with the project's own client."""

from dsd2010.core import dtc, pc_infos
from dsd2010.core.registers import F_ERR_COM_M, F_ERR_RESET, F_NOT_ALIGNED, F_TURN_ACTIVE, F_TURN_GO


class Infos:
    """The DSD2010's protocol, on RS232 or USB."""

    def __init__(self) -> None:
        self.forget()

    @property
    def is_busy(self) -> bool:
        is_active = self.flags_02 & F_TURN_ACTIVE and not self.errors_01 & F_ERR_COM_M
        return bool(is_active or self.flags_01 & F_TURN_GO)

    @property
    def is_lost(self) -> bool:
        return bool(self.errors_02 & F_ERR_RESET)

    def forget(self) -> None:
        self._parser = pc_infos.InfoParser()
        self.flags_01 = self.flags_02 = self.errors_02 = self.position = 0
        self.errors_01 = F_NOT_ALIGNED
        self.bridge_cells: dict[int, int] = {}

    def hear(self, byte: int) -> None:
        info = self._parser.feed(byte)
        if info == pc_infos.NO_INFO:
            return
        identifier, first, second = info.to_bytes(3)
        match identifier:
            case pc_infos.FLAGS:
                self.flags_01, self.flags_02 = first, second
            case pc_infos.ERRORS:
                self.errors_01, self.errors_02 = first, second
            case pc_infos.LOCATION:
                self.position = second
            case pc_infos.BRIDGE_CELL:
                self.bridge_cells[first] = second


class DtcEvents:
    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._parser = dtc.Parser()
        self.state = dtc.STOPPED
        self.position = 0
        self.is_open = False

    def hear(self, byte: int) -> None:
        parser = self._parser
        if parser.feed(byte) != dtc.COMPLETE:
            return
        if parser.command in (dtc.EVENT, dtc.STATUS):
            self.state, self.position = dtc.byte_of(parser.data, 0), dtc.byte_of(parser.data, 1)
        elif parser.command == dtc.OPEN:
            self.is_open = True
        elif parser.command == dtc.CLOSE:
            self.forget()
