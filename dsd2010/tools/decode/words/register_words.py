"""The DSD2010's registers in plain words. The wire, RS232 and the feedback all carry them."""

from dsd2010.core import feedback, registers
from dsd2010.core.cell_table import CellTable
from dsd2010.tools.client.cell_text import setting_at
from dsd2010.tools.client.status import BRIDGE_ERRORS, PIT_ERRORS, current_pit_errors

FLAGS_01 = {
    registers.F_TURN_GO: "GO",
    registers.F_TURN_DIR: "left",
    registers.F_LIGHT_ON: "light",
    registers.F_24POS: "DIP 1",
    registers.F_DCC: "DIP 2",
    registers.F_NORM: "DIP 3",
    registers.F_RELAIS: "relay",
    registers.F_SEC_HALF: "second half",
}
FLAGS_02 = {
    registers.F_TURN_ACTIVE: "move active",
    registers.F_TURNING: "turning",
    registers.F_DONE: "done",
    registers.F_HALL: "Hall sensor",
    registers.F_RM_01: "contact 1",
    registers.F_RM_02: "contact 2",
    registers.F_RM_03: "contact 3",
    registers.F_CAN_HOME: "can seek the Hall magnet",
}
FLAGS_03 = {
    registers.F_HORN: "horn",
    registers.F_HUPE: "hooter",
    registers.F_SOUND: "sound",
    registers.F_FLASH: "flashing light",
    registers.F_USE_LR: "F_USE_LR",
    registers.F_SW2: "F_SW2",
    registers.F_DEBUG: "F_DEBUG",
}
ERRORS_01 = PIT_ERRORS | {
    registers.RS232_FRAME: "broken command",
    registers.F_ERR_ABORT: "move cut short",
}
_NOT_ALIGNED = "not aligned"
_NO_POSITION = (0x00, 0xFF)  # the second with ZERO_BASED


def bit_names(value: int, names: dict[int, str]) -> list[str]:
    return [name for bit, name in names.items() if value & bit]


def pit_flags(value: int) -> str:
    names = bit_names(value, FLAGS_01)
    return ", ".join(names if value & registers.F_TURN_DIR else [*names, "right"])


def bridge_flags(value: int) -> str:
    return ", ".join(bit_names(value, FLAGS_02)) or "idle"


def wire_flags(value: int, of_bridge: int | None = None) -> str:
    """On the wire, bit 7 depends on the bridge's errors. A documented frame comes without them."""
    if not value & registers.F_ASTRAY or (of_bridge or 0) & registers.F_ERR_RESET:
        return bridge_flags(value)
    doubt = f" ({FLAGS_02[registers.F_CAN_HOME]}, if its position is unknown)" if of_bridge is None else ""
    return f"{bridge_flags(value & ~registers.F_ASTRAY)}, {_NOT_ALIGNED}{doubt}"


def extras(value: int) -> str:
    return ", ".join(bit_names(value, FLAGS_03 | {registers.F_PIT_FAULT: "the pit has a fault"})) or "none"


def errors(of_bridge: int, of_pit: int = 0) -> str:
    names = bit_names(current_pit_errors(of_pit), ERRORS_01) + bit_names(of_bridge, BRIDGE_ERRORS)
    return ("; ".join(names) or "no errors") + (
        f"; {_NOT_ALIGNED}" if of_pit & registers.F_NOT_ALIGNED else ""
    )


def target(value: int) -> str:
    return "endless turn" if value & registers.ENDLESS else f"target {value}"


def cell(table: CellTable, address: int) -> str:
    setting = setting_at(table, address)
    return f"cell 0x{address:02X}" + (f" ({setting.name})" if setting else "")


def feedback_bytes(data: bytes) -> str:
    """A station may read fewer than the four bytes, or go on into the next modules."""
    status = data[feedback.STATUS]
    second_half = ", second half" if status & feedback.SECOND_HALF else ""
    parts = [bridge_flags(status & feedback.BRIDGE_BITS) + second_half]
    for byte in data[feedback.POSITION : feedback.POSITION + 1]:
        if status & registers.F_TURN_ACTIVE and byte in _NO_POSITION:
            parts.append(f"no position: {_NOT_ALIGNED}" + ("" if byte else " (with ZERO_BASED, position 0)"))
        else:
            parts.append(f"position {_from_bcd(byte)}")
    parts += [f"target {_from_bcd(byte)}" for byte in data[feedback.TARGET : feedback.TARGET + 1]]
    for byte in data[feedback.ERRORS : feedback.ERRORS + 1]:
        silence = registers.F_ERR_COM_M if byte & feedback.BRIDGE_SILENT else 0
        parts.append(errors(byte & feedback.BRIDGE_BITS, silence))
    if len(data) > feedback.LENGTH:
        parts.append(f"{(len(data) - feedback.LENGTH) * 8} contacts of other modules")
    return "; ".join(parts)


def _from_bcd(byte: int) -> str:
    digits = f"{byte:X}"
    return digits if digits.isdigit() else f"{byte} (binary)"
