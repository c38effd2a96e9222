"""The pit's SpareLines."""

from machine import UART, Pin

from dsd2010.core.ports import ByteSink
from dsd2010.grube.hardware.stall_proof_uart import StallProofUart


class SpareUarts:
    def __init__(
        self, rs232: StallProofUart, om32_machine: int, om32_tx: int, sfr_tx: int, sfr_rx: int
    ) -> None:
        self._rs232 = rs232
        self._om32_machine = om32_machine
        self._om32_tx = om32_tx
        self._sfr_tx = sfr_tx
        self._sfr_rx = sfr_rx
        self._om32: ByteSink | None = None

    def set_pc_baud(self, baud: int) -> StallProofUart:
        self._rs232.init(baud)
        return self._rs232

    def open_om32(self) -> ByteSink:
        from dsd2010.grube.hardware.om32_sender import Om32Sender

        if not self._om32:
            self._om32 = Om32Sender(self._om32_machine, Pin(self._om32_tx))
        return self._om32

    def open_sfr(self, baud: int) -> UART:
        return UART(1, baud, tx=Pin(self._sfr_tx), rx=Pin(self._sfr_rx, Pin.IN, Pin.PULL_UP))
