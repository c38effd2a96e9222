"""Messages to OM32 output modules. Modules and outputs count from 0, as on the wire."""

from dsd2010.core.compat import const

BAUD = const(19_200)
MODULES = const(16)
OUTPUTS = const(32)
LENGTH = const(5)  # address, command, output, parameter, checksum

DATA = const(0x80)  # in every byte but the address
FOR_OM32 = const(0x03)  # in the address byte
RETRANSMISSION = const(0x40)

MULTIBIT_4 = const(0x0E)


def encode(message: bytearray, module: int, command: int, output: int, parameter: int) -> None:
    """Fills twice LENGTH bytes: the message, and then its retransmission."""
    message[0] = address = module << 2 | FOR_OM32
    message[1] = message[6] = DATA | command
    message[2] = message[7] = DATA | output
    message[3] = message[8] = DATA | parameter
    message[4] = checksum = DATA | -(address + command + output + parameter) & 0x7F
    message[5] = address | RETRANSMISSION
    message[9] = checksum ^ RETRANSMISSION


def frame_of(byte: int) -> int:
    """The eleven bits on the line, the first lowest: start, data, odd parity, stop."""
    ones = byte ^ byte >> 4
    parity = 0x9669 >> (ones & 15) & 1
    return 0x400 | parity << 9 | byte << 1
