"""An OutputStage: two DMA channels and PIO refresh four 74HC595 without the CPU.

Each bit of a duty is shown for a time of its weight. The heavy bits are split and spread over the
frame, so that a fade shows no jolt where they change.
"""

from array import array

import rp2
import uctypes
from machine import Pin

from dsd2010.core.compat import const, micropython, ptr8, ptr32
from dsd2010.drivers import pio_fifo
from dsd2010.om32.hardware.programs import SHIFT_CYCLES, SHIFT_HZ, shifted_slots

_SLOT_BITS = bytearray((7, 6, 7, 5, 7, 6, 7, 4, 3, 2, 1, 0))
_SLOTS = const(12)
_LONGEST_WEIGHT = const(32)

_DMA_BASE = 0x50000000
_CHANNEL_SIZE = 0x40
_AL3_READ_ADDR_TRIG = 0x3C


def dark_frame() -> ptr32:
    """For each slot, the outputs' word and the wait. A frame takes 255 times SHIFT_CYCLES."""
    frame = array("I", [0] * (2 * _SLOTS))
    for slot, bit in enumerate(_SLOT_BITS):
        frame[2 * slot + 1] = (min(1 << bit, _LONGEST_WEIGHT) - 1) * SHIFT_CYCLES
    return frame


@micropython.viper
def fill(frame: ptr32, duties: ptr8, slot_bits: ptr8) -> int:
    """The lowest four bits go out first, and end up on the registers' last outputs."""
    slot = 0
    while slot < _SLOTS:
        bit = slot_bits[slot]
        word = 0
        output = 0
        while output < 8:
            word = (
                word << 4
                | (duties[output] >> bit & 1)
                | (duties[output + 8] >> bit & 1) << 1
                | (duties[output + 16] >> bit & 1) << 2
                | (duties[output + 24] >> bit & 1) << 3
            )
            output += 1
        frame[slot << 1] = word
        slot += 1
    return 0  # viper has no `-> None`


class ShiftRegisters:
    """The other three data pins follow `first_data`, and the latch follows `clock`."""

    def __init__(self, machine: int, first_data: Pin, clock: Pin) -> None:
        self._shown = dark_frame()
        self._spare = dark_frame()
        self._address = array("I", [uctypes.addressof(self._shown)])
        self._machine = rp2.StateMachine(
            machine, shifted_slots, freq=SHIFT_HZ, out_base=first_data, sideset_base=clock
        )
        self._feeder = pio_fifo.claim_channel()
        self._restarter = pio_fifo.claim_channel()
        self._feeder.config(
            write=pio_fifo.tx_register(machine),
            count=2 * _SLOTS,
            ctrl=self._feeder.pack_ctrl(
                inc_write=False, treq_sel=pio_fifo.tx_request(machine), chain_to=self._restarter.channel
            ),
        )
        self._restarter.config(
            read=self._address,
            write=_DMA_BASE + self._feeder.channel * _CHANNEL_SIZE + _AL3_READ_ADDR_TRIG,
            count=1,
            ctrl=self._restarter.pack_ctrl(inc_read=False, inc_write=False),
            trigger=True,
        )
        self._machine.active(True)

    def show(self, duties: bytearray) -> None:
        """DMA takes the new frame once the one under way is complete."""
        frame = self._spare
        fill(frame, duties, _SLOT_BITS)
        self._address[0] = uctypes.addressof(frame)
        self._spare = self._shown
        self._shown = frame
