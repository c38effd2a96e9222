"""The display board's Encoder. PIO counts the detents, and DMA keeps the newest count in memory."""

from array import array

import rp2
from machine import Pin

from dsd2010.anzeige.hardware.programs import ENCODER_HZ, detent_count
from dsd2010.core.compat import const
from dsd2010.drivers import pio_fifo

_TRANSFERS = const(0x3FFFFFFF)  # one a detent: no encoder lasts that long


class RotaryEncoder:
    def __init__(self, machine: int, pin_a: int, pin_b: int) -> None:
        self._count = array("H", [0])
        self._taken = 0
        self._machine = rp2.StateMachine(
            machine,
            detent_count,
            freq=ENCODER_HZ,
            in_base=Pin(pin_a, Pin.IN, Pin.PULL_UP),
            jmp_pin=Pin(pin_b, Pin.IN, Pin.PULL_UP),
        )
        self._copier = copier = pio_fifo.claim_channel()
        copier.config(
            read=pio_fifo.rx_register(machine),
            write=self._count,
            count=_TRANSFERS,
            ctrl=copier.pack_ctrl(
                size=1, inc_read=False, inc_write=False, treq_sel=pio_fifo.rx_request(machine)
            ),
            trigger=True,
        )
        self._machine.active(True)

    def detents(self) -> int:
        count = self._count[0]
        turned = (count - self._taken + 0x8000 & 0xFFFF) - 0x8000
        self._taken = count
        return turned
