"""Cells as users name them on the command line."""

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.core.cell_table import CELL_COUNT, CellTable, Setting
from dsd2010.tools.errors import UserError

TABLES = {table.board: table for table in (pit_cells.TABLE, bridge_cells.TABLE)}


def setting_at(table: CellTable, address: int) -> Setting | None:
    return next((setting for setting in table.settings if setting.address == address), None)


def name_of(table: CellTable, address: int) -> str:
    setting = setting_at(table, address)
    return setting.name if setting else f"0x{address:02X}"


def parse_address(table: CellTable, text: str) -> int:
    for setting in table.settings:
        if setting.name == text.strip().upper():
            return setting.address
    address = whole_number(text)
    if address is None or not 0 <= address < CELL_COUNT:
        names = ", ".join(setting.name for setting in table.settings)
        raise UserError(
            f"{table.board} has no cell {text!r}. Give an address from 0 to 0xFF, or one of: {names}."
        )
    return address


def parse_value(table: CellTable, address: int, text: str) -> int:
    if table.is_version(address):
        raise UserError(f"Cell 0x{address:02X} is the firmware's version and cannot be written.")
    setting = setting_at(table, address)
    low, high = (setting.low, setting.high) if setting else (0, 255)
    value = whole_number(text)
    if value is None or not (low <= value <= high or value == table.defaults[address]):
        raise UserError(f"{name_of(table, address)} takes a whole number from {low} to {high}, not {text!r}.")
    return value


def whole_number(text: str) -> int | None:
    digits = text.strip().lower()
    try:
        return int(digits, 0 if digits.startswith(("0x", "0b")) else 10)
    except ValueError:
        return None
