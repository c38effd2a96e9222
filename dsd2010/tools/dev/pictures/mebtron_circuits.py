"""The circuits of docs/wiring-mebtron.md, which gives the reasons for their values."""

from collections.abc import Callable

from dsd2010.tools.dev.pictures import shared_circuits as shared
from dsd2010.tools.dev.pictures.sheet import Sheet


def _rs232(sheet: Sheet) -> None:
    left: dict[float, str] = {1: "16 VCC", 0: "11 T1IN", -1: "12 R1OUT", -2: "9 R2OUT", -3: "15 GND"}
    sheet.chip((2, -3.5), (7.5, 1.5), "MAX3232", left, {0: "T1OUT 14", -1: "R1IN 13", -2: "R2IN 8"})
    for y, name, socket in ((0, "RS232_TX", 2), (-1, "RS232_RX", 3), (-2, "DTR", 4)):
        sheet.gpio((0, y), "left", name)
        sheet.wire((0, y), (2, y))
        sheet.wire((7.5, y), (9.5, y))
        sheet.terminal((9.5, y), f"D-sub pin {socket}", "right")
    sheet.wire((2, 1), (1, 1))
    sheet.supply((1, 1), "+3.3 V")
    sheet.wire((2, -3), (1, -3))
    sheet.ground((1, -3))
    sheet.wire((8.5, -3), (9.5, -3))
    sheet.ground((8.5, -3))
    sheet.terminal((9.5, -3), "D-sub pin 5", "right")
    sheet.text((4.75, -4.5), "100 nF each: pin 1 to 3, 4 to 5, 2 to ground, 6 to ground")


def _transceiver(sheet: Sheet, group: str) -> None:
    """Its DIR pin is left at (3, -6.5)."""
    rows = {-0.7 * bit: bit for bit in range(8)}
    left = {1.2: "VCCA", -6.5: "DIR"} | {y: f"A{bit + 1}" for y, bit in rows.items()}
    right = {1.2: "VCCB", -6.5: "OE, GND"} | {y: f"B{bit + 1}" for y, bit in rows.items()}
    sheet.chip((3, -7), (7, 1.7), "74LVC8T245", left, right)
    for y, bit in rows.items():
        sheet.gpio((1, y), "left", f"{group}_{bit}")
        sheet.wire((1, y), (3, y))
        sheet.wire((7, y), (9, y))
        sheet.terminal((9, y), f"bus {group[0]}{bit}", "right")
    for edge, x, name in ((3, 1.8, "+3.3 V"), (7, 8.2, "+5 V")):
        sheet.wire((edge, 1.2), (x, 1.2))
        sheet.supply((x, 1.2), name)
    sheet.wire((7, -6.5), (8.2, -6.5))
    sheet.ground((8.2, -6.5))


def _address(sheet: Sheet) -> None:
    _transceiver(sheet, "ADDRESS")
    sheet.wire((3, -6.5), (1, -6.5))
    sheet.terminal((1, -6.5), "+3.3 V", "left")


def _data(sheet: Sheet) -> None:
    _transceiver(sheet, "DATA")
    sheet.wire((3, -6.5), (1, -6.5))
    sheet.gpio((1, -6.5), "left", "DATA_OUT")
    sheet.to_ground("ResistorIEC", (2, -6.5), "10 kΩ", "left")
    sheet.text((3.5, -8.5), "10 kΩ from each of D0 to D7 to +5 V", "left")


def _control(sheet: Sheet) -> None:
    for y, names, line in ((0, ("RESET",), "bus reset"), (-6.5, ("READ", "WRITE"), "bus read\nbus write")):
        sheet.gpio((0, y), "left", *names)
        sheet.wire((0, y), (4, y))
        sheet.chip((4, y - 0.6), (7, y + 0.6), "74LVC8T245\nDIR high", {y: "A"}, {y: "B"})
        sheet.wire((7, y), (11.5, y))
        sheet.terminal((11.5, y), line, "right")
    sheet.to_ground("ResistorIEC", (1, 0), "4.7 kΩ")
    sheet.to_ground("ResistorIEC", (9, 0), "1 kΩ")
    sheet.to_supply("ResistorIEC", (1, -6.5), "4.7 kΩ", "+3.3 V")
    sheet.to_supply("ResistorIEC", (9, -6.5), "10 kΩ", "+5 V")

    sheet.gpio((0, -11.5), "left", "OVERHEAT", "SHORT_CIRCUIT", "EMERGENCY_STOP")
    sheet.wire((0, -11.5), (2, -11.5))
    sheet.chip((2, -12.1), (5, -10.9), "74HC4050\non +3.3 V", {-11.5: "Y"}, {-11.5: "A"})
    sheet.wire((5, -11.5), (6, -11.5))
    sheet.to_ground("Capacitor", (6, -11.5), "10 nF")
    sheet.resistor((6, -11.5), (9, -11.5), "1 kΩ")
    sheet.to_supply("ResistorIEC", (9, -11.5), "4.7 kΩ", "+5 V")
    sheet.wire((9, -11.5), (11.5, -11.5))
    sheet.terminal((11.5, -11.5), "bus overheat\nbus short circuit\nbus emergency stop", "right")


CIRCUITS: dict[str, tuple[str, Callable[[Sheet], None]]] = {
    "mebtron-pico": ("The MEB-Tron interface", shared.pico),
    "mebtron-rs232": ("RS232 with DTR", _rs232),
    "mebtron-address": ("Address lines", _address),
    "mebtron-data": ("Data lines", _data),
    "mebtron-control": ("Reset, strobes and status", _control),
}
