"""The pit's settings cells (5.3)."""

from dsd2010.core import accessory, restarts, store
from dsd2010.core.address_slots import FUNCTION_SLOTS, MOTOROLA_HALF, TRACK_POSITION, TRACK_SLOTS, slot_cells
from dsd2010.core.cell_table import UNUSED, CellTable

TABLE = CellTable("grube", version_address=0x00)
_add = TABLE.add

# Besides a counter's number, DBG and DBG2 take:
R_AD_SENSOR = 0x7A
R_AD_SENSE = 0x7B

# PG2
USE_RELAIS = 0x01
TURN_ON_ZERO = 0x02
F_NO_ABORT = 0x04
INV_DIR_SW = 0x80

ON = 1  # in an option's cell; any other value is off

# RELAYS
RELAYS_BY_DTC = 1
RELAYS_FOLLOW = 2

# HEARD_HIGH and HEARD_LOW together: the address + 3, and these
HEARD_GREEN = 0x1000
HEARD_MOTOROLA = 0x2000
NOTHING_HEARD = 0xFFFF

AKT = tuple(
    _add(address, f"AKT{index + 1}", 0xFF, "eight of the tracks in use, for a display board or PC")
    for index, address in enumerate((0x10, 0x11, 0x12, 0x13, 0x02, 0x03))
)
OFFSET = _add(0x20, "OFFSET", 0x00, "added to the position before the polarity relay follows it")
SF1 = _add(0x21, "SF1", 0xFF, "light, direction and relay at power-up; the board keeps it")
SF3 = _add(0x23, "SF3", 0x00, "flash light at power-up; the board keeps it")
AP = _add(0x30, "AP", 24, "number of positions while DIP 1 is on; set the bridge's AP too", 2, 63)
PG1 = _add(0x31, "PG1", 0x00, "bits of the bridge's flags to invert for the PC and the feedback")
PG2 = _add(0x32, "PG2", 0x01, "option bits")
PG3 = _add(0x33, "PG3", 0x00, "option bits, none assigned")
DBG = _add(0x80, "DBG", R_AD_SENSOR, "what the first value of info A shows")
DBG2 = _add(0x81, "DBG2", R_AD_SENSE, "what the second value of info A shows")
CNT_ACTIVE = _add(0x90, "CNT_ACTIVE", 0xAA, "x 20 ms for the bridge to follow GO; less counts as 50", 50)

# Not in the original
BOTH_PROTOCOLS = _add(0xB0, "BOTH", UNUSED, "1: hear DCC and Motorola, whatever DIP 2 says", 0, 1)
ROCO = _add(0xB1, "ROCO", UNUSED, "1: DCC addresses count as on Roco's stations, four higher", 0, 1)
INV_DIR_KEY = _add(0xB2, "INV_DIR_KEY", UNUSED, "1: the direction key's red is left", 0, 1)
MAERKLIN = _add(0xB3, "MAERKLIN", UNUSED, "1: the first three addresses are the keys of Märklin's 7686", 0, 1)
ZERO_BASED = _add(0xB4, "ZERO_BASED", UNUSED, "1: the PC ports and the feedback count positions from 0", 0, 1)
BINARY = _add(0xB5, "BINARY", UNUSED, "1: the feedback's positions are binary, not BCD", 0, 1)
FAST_WIRE = _add(0xB6, "FAST_WIRE", UNUSED, "0: the single wire keeps to the documented mode", 0, 1)
LEARN = _add(0xB7, "LEARN", UNUSED, "1: the next command on the rail sets the base address", 0, 1)
DTC = _add(0xB8, "DTC", UNUSED, "1: RS232 speaks DinaSys DTC; USB keeps to the DSD2010's protocol", 0, 1)
RELAYS = _add(0xB9, "RELAYS", UNUSED, "OM32 track relays. 1: DTC sets them; 2: they follow the bridge", 0, 2)
RELAY_MODULE = _add(0xBA, "RELAY_MODULE", UNUSED, "the OM32 module of the first relay; 255 is 0", 0, 14)
SIGNAL_MODULE = _add(0xBB, "SIGNAL_MODULE", UNUSED, "the OM32 module of the first signal; 255: none", 0, 15)
BY_TRACK = _add(0xBC, "BY_TRACK", UNUSED, "1: relays and signals count tracks in use, not positions", 0, 1)
SFR = _add(0xBD, "SFR", UNUSED, "the SFR throttle that feeds the bridge; 0 or 255: none", 0, 16)
SFR_BAUD = _add(0xBE, "SFR_BAUD", UNUSED, "the SFR's baud rate. 0: 9600; 1: 19200; 2 or 255: 38400", 0, 2)
SFR_LIMIT = _add(0xBF, "SFR_LIMIT", UNUSED, "the speed limit that the SFR gets back; the board keeps it")
HEARD_LOW = _add(0xF0, "HEARD_LOW", UNUSED, "the last accessory command on the rail, low byte")
HEARD_HIGH = _add(0xF1, "HEARD_HIGH", UNUSED, "its high byte; 255 if there was none")
RESTART = TABLE.add_reading(0xF2, "RESTART", restarts.MEANING)
STORE = TABLE.add_reading(0xF3, "STORE", store.STATE_MEANING)
SFR_STATE = TABLE.add_reading(0xF4, "SFR_STATE", "what the SFR interlock does, or why it kept the bridge")
STOPPED = TABLE.add_reading(0xF5, "STOPPED", "1: a stop has come since this cell was last written")
ASTRAY = TABLE.add_reading(0xFA, "ASTRAY", "doubt, kept in flash. 1: an older bridge may be off its track")

DEFAULT_BASE_ADDRESS = 225
ADDRESS_COUNT = 16
LAST_ADDRESSES = (2044, 320)  # of DCC and of Motorola


def heard_value(address: int, is_green: bool, is_motorola: bool) -> int:
    return address + 3 | (HEARD_GREEN if is_green else 0) | (HEARD_MOTOROLA if is_motorola else 0)


def heard_address(value: int) -> int:
    return (value & HEARD_GREEN - 1) - 3


def fits(base_address: int, half: int) -> bool:
    return 1 <= base_address <= LAST_ADDRESSES[half == MOTOROLA_HALF] - ADDRESS_COUNT + 1


def address_cells(base_address: int, half: int = 0) -> "list[tuple[int, int]]":
    """The (address, value) pairs for the usual 16 addresses in a row: four functions, then the tracks."""
    pairs = []
    for index, slot in enumerate(FUNCTION_SLOTS):
        pairs += slot_cells(slot, accessory.command(base_address + index, 0), half)
    for index, slot in enumerate(TRACK_SLOTS):
        address = base_address + len(FUNCTION_SLOTS) + index // 2
        pairs += slot_cells(slot, accessory.command(address, index % 2 * accessory.GREEN), half)
    return pairs


def base_cells(base_address: int) -> "list[tuple[int, int]]":
    """Those of each protocol that has these addresses."""
    halves = [half for half in (0, MOTOROLA_HALF) if fits(base_address, half)]
    return [pair for half in halves for pair in address_cells(base_address, half)]


for _address, _value in base_cells(DEFAULT_BASE_ADDRESS):
    TABLE.defaults[_address] = _value
for _index, _slot in enumerate(TRACK_SLOTS):
    TABLE.defaults[_slot + TRACK_POSITION] = _index
