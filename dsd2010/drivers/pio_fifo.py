"""DMA channels, and where they find the FIFOs of state machines 0 to 7."""

import rp2
from machine import mem32

from dsd2010.core.compat import TYPE_CHECKING

if TYPE_CHECKING:

    class Channel(rp2.DMA):
        """With the registers that the stubs leave out."""

        channel: int
        count: int
        read: object
        write: int

else:
    Channel = rp2.DMA

_CHAN_ABORT = 0x50000444
_ALL_CHANNELS = 0xFFF
_PIO0_BASE = 0x50200000
_PIO_SIZE = 0x100000
_TXF0 = 0x10
_RXF0 = 0x20


def claim_channel() -> Channel:
    """A soft reset leaves a channel in the middle of its count, where it would ignore a new one."""
    channel = Channel()
    stop_channels(1 << channel.channel)
    return channel


def stop_channels(mask: int = _ALL_CHANNELS) -> None:
    mem32[_CHAN_ABORT] = mask


def tx_register(machine: int) -> int:
    return _PIO0_BASE + machine // 4 * _PIO_SIZE + _TXF0 + machine % 4 * 4


def rx_register(machine: int) -> int:
    return tx_register(machine) - _TXF0 + _RXF0


def tx_request(machine: int) -> int:
    return machine // 4 * 8 + machine % 4


def rx_request(machine: int) -> int:
    return tx_request(machine) + 4
