"""An accessory command as one small integer, whichever protocol brought it."""

from dsd2010.core.compat import const

NO_COMMAND = const(-1)
GREEN = const(0x01)  # clear: red
ON = const(0x02)

# DCC can express the addresses -3 to 0, and a command must not be negative.
_ADDRESS_BIAS = const(3)


def command(address: int, flags: int) -> int:
    """`flags` is any of GREEN and ON."""
    return (address + _ADDRESS_BIAS) << 2 | flags


def address_of(accessory_command: int) -> int:
    return (accessory_command >> 2) - _ADDRESS_BIAS
