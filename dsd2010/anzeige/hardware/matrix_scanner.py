"""The display board's Matrix. DMA feeds PIO the columns without end, so the CPU takes no part."""

from array import array

import rp2
import uctypes
from machine import Pin

from dsd2010.anzeige.hardware.programs import SCAN_HZ, column_scan
from dsd2010.core.compat import const
from dsd2010.drivers import pio_fifo

_COLUMNS = const(5)
_ALL_HIGH = const(0x1FFF)
_FIRST_COLUMN = const(0x100)
_BUTTONS = const(0x3F)  # two on each of the first three columns

_DMA_BASE = 0x50000000
_CHANNEL_SIZE = const(0x40)
_AL3_READ_ADDR_TRIG = const(0x3C)


class MatrixScanner:
    """Eight segments and five columns follow `first_output`; the second button input follows the first."""

    def __init__(self, machine: int, first_output: int, first_input: int) -> None:
        self._levels = array("I", [_ALL_HIGH] * _COLUMNS)
        self._closed = _BUTTONS  # not "all open", or a stuck button would count as pressed
        for column in range(_COLUMNS):
            self.show(column, 0)
        inputs = [Pin(first_input + index, Pin.IN, Pin.PULL_UP) for index in range(2)]
        self._machine = rp2.StateMachine(
            machine, column_scan, freq=SCAN_HZ, out_base=Pin(first_output), in_base=inputs[0]
        )

        # Five words are no ring for DMA, so a second channel points the first back at their start.
        self._start = array("I", [uctypes.addressof(self._levels)])
        self._feeder = feeder = pio_fifo.claim_channel()
        self._restarter = restarter = pio_fifo.claim_channel()
        restarter.config(
            read=self._start,
            write=_DMA_BASE + feeder.channel * _CHANNEL_SIZE + _AL3_READ_ADDR_TRIG,
            count=1,
            ctrl=restarter.pack_ctrl(inc_read=False, inc_write=False),
        )
        feeder.config(
            read=self._levels,
            write=pio_fifo.tx_register(machine),
            count=_COLUMNS,
            ctrl=feeder.pack_ctrl(
                inc_write=False, treq_sel=pio_fifo.tx_request(machine), chain_to=restarter.channel
            ),
            trigger=True,
        )
        self._machine.active(True)

    def show(self, column: int, lit: int) -> None:
        self._levels[column] = _ALL_HIGH ^ (_FIRST_COLUMN << column | lit)

    def closed(self) -> int:
        machine = self._machine
        for _ in range(machine.rx_fifo()):
            self._closed = ~machine.get() & _BUTTONS
        return self._closed
