"""How a board's 256 settings cells are described: once, for the firmware, the tools and the manual."""

from dsd2010.core.compat import const

CELL_COUNT = const(256)
UNUSED = const(0xFF)

# What the two version cells of either board read as. The original's are below 1.0.
FIRMWARE_VERSION = (1, 1)
LAST_OWN_VERSION = const(9)  # in either cell, an original has 0, or 22 and more


def says_alignment(minor_version: int) -> bool:
    """Whether a board tells if the bridge is aligned, by the second of its version cells."""
    return 1 <= minor_version <= LAST_OWN_VERSION


class Setting:
    def __init__(self, address: int, name: str, default: int, meaning: str, low: int, high: int) -> None:
        self.address = address
        self.name = name
        self.default = default
        self.meaning = meaning
        self.low = low
        self.high = high


class CellTable:
    def __init__(self, board: str, version_address: int) -> None:
        self.board = board
        self.version_address = version_address
        self.settings: list[Setting] = []
        self.readings: list[Setting] = []  # cells that show a state; flash does not hold them
        self.defaults = bytearray([UNUSED] * CELL_COUNT)
        self.defaults[version_address : version_address + 2] = bytes(FIRMWARE_VERSION)

    def add(self, address: int, name: str, default: int, meaning: str, low: int = 0, high: int = 255) -> int:
        """Describe a cell and return its address. A board, whose build has no meanings, keeps the default."""
        if meaning:
            self.settings.append(Setting(address, name, default, meaning, low, high))
        self.defaults[address] = default
        return address

    def add_reading(self, address: int, name: str, meaning: str) -> int:
        if meaning:
            self.readings.append(Setting(address, name, UNUSED, meaning, 0, 255))
        return address

    def is_version(self, address: int) -> bool:
        return 0 <= address - self.version_address < len(FIRMWARE_VERSION)
