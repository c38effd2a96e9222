"""The bits of the DSD2010's global registers (5.2), and arithmetic on positions."""

from dsd2010.core.compat import const

# R_STAT_FLAG_01, from the pit
F_LIGHT_ON = const(0x01)
F_TURN_DIR = const(0x02)  # set: left
F_24POS = const(0x04)  # DIP 1: the number of positions comes from cell AP
F_DCC = const(0x08)  # DIP 2; set means Motorola, despite the name
F_NORM = const(0x10)  # DIP 3: track commands are exact
F_RELAIS = const(0x20)
F_TURN_GO = const(0x40)
F_SEC_HALF = const(0x80)

# R_STAT_FLAG_02, from the bridge
F_TURN_ACTIVE = const(0x01)
F_HALL = const(0x02)
F_RM_03 = const(0x04)
F_RM_02 = const(0x08)
F_RM_01 = const(0x10)
F_CONTACTS = const(F_RM_01 | F_RM_02 | F_RM_03)
F_TURNING = const(0x20)
F_DONE = const(0x40)
F_CAN_HOME = const(0x80)  # ours, with F_ERR_RESET: the bridge would find the Hall magnet
F_ASTRAY = const(0x80)  # ours, without F_ERR_RESET and on the wire only: idle, but not aligned

# R_STAT_FLAG_03, from the PC
F_HORN = const(0x01)
F_HUPE = const(0x02)
F_SOUND = const(0x04)
F_FLASH = const(0x08)
F_USE_LR = const(0x10)
F_SW2 = const(0x20)
F_DEBUG = const(0x40)
F_PIT_FAULT = const(0x80)  # ours, on the wire only: the pit has a fault, so the bridge is not aligned

# R_ERRORCODE_01, from the pit
F_ERR_COM_M = const(0x01)  # E1
RS232_FRAME = const(0x02)
RS232_OK = const(0x04)
F_ERR_ABORT = const(0x08)
F_ERR_NOACTIV = const(0x10)
F_NOT_ALIGNED = const(0x20)  # ours: no locomotive may drive on or off the bridge
F_WAS_CUT = const(0x40)  # ours: E1 ended the last move, and the bridge answers again

# R_ERRORCODE_02, from the bridge
F_ERR_MOT1 = const(0x01)  # E2
F_ERR_MOT2 = const(0x02)  # E3
F_ERR_MOT3 = const(0x04)  # E4
F_ERR_KLEMM = const(0x08)  # E5
F_ERR_SENS1 = const(0x10)  # E6
F_ERR_SENS2 = const(0x20)  # E7
F_ERR_KLEMM2 = const(0x40)  # E8
F_ERR_RESET = const(0x80)

# R_SOLLPOSITION
POSITION_MASK = const(0x3F)
ENDLESS = const(0x40)

# A direction is what one step adds to the position. Right is clockwise.
RIGHT = const(1)
LEFT = const(-1)

STANDARD_POSITIONS = const(48)
MAX_POSITIONS = const(63)


def direction_of(flags_01: int) -> int:
    return LEFT if flags_01 & F_TURN_DIR else RIGHT


def position_count(flags_01: int, cell_ap: int) -> int:
    """How many positions the table has; 0, so that none is valid, if AP is in use and out of range."""
    if not flags_01 & F_24POS:
        return STANDARD_POSITIONS
    return cell_ap if 2 <= cell_ap <= MAX_POSITIONS else 0


def is_target(target: int, count: int) -> bool:
    """Whether a value of R_SOLLPOSITION makes sense. An endless turn needs no position."""
    lowest = 0 if target & ENDLESS else 1
    return target < 0x80 and lowest <= target & POSITION_MASK <= count


def stepped(position: int, steps: int, count: int) -> int:
    return (position - 1 + steps) % count + 1


def steps_between(start: int, goal: int, direction: int, count: int) -> int:
    return (goal - start) * direction % count
