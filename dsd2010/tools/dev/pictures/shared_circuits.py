"""What both boards have."""

from dsd2010.tools.dev.pictures.sheet import Point, Sheet

# The Pico's 40 pins, from pin 1. A number is a GPIO.
_HEADER = (
    *(0, 1, "GND", 2, 3, 4, 5, "GND", 6, 7, 8, 9, "GND", 10, 11, 12, 13, "GND", 14, 15),
    *(16, 17, "GND", 18, 19, 20, 21, "GND", 22, "RUN", 26, 27, "AGND", 28),
    *("VREF", "3V3", "3V3_EN", "GND", "VSYS", "VBUS"),
)
_POWER = {"3V3": "3.3 V to the circuits", "VSYS": "from the supply", "GND": "ground", "AGND": "ground"}
_PITCH = 0.6


def pico(sheet: Sheet) -> None:
    names = {number: name for name, number in vars(sheet.pins).items() if name.isupper()}
    labels: dict[str, dict[float, str]] = {"left": {}, "right": {}}
    for number, pin in enumerate(_HEADER, 1):
        side, row, edge, end = ("left", number, 0, -1) if number <= 20 else ("right", 41 - number, 5.5, 6.5)
        y = -row * _PITCH
        label = f"GP{pin}" if isinstance(pin, int) else pin
        labels[side][y] = f"{number} {label}" if side == "left" else f"{label} {number}"
        if pin in names:
            sheet.wire((edge, y), (end, y))
            sheet.gpio((end, y), side, names[pin])
        elif isinstance(pin, str) and pin in _POWER:
            sheet.wire((edge, y), (end, y))
            sheet.terminal((end, y), _POWER[pin], side)
    sheet.chip((0, -21 * _PITCH), (5.5, 0), "Pico from above, USB at the top", **labels)


def supply(sheet: Sheet) -> None:
    sheet.terminal((0, 0), "18 V DC", "left")
    sheet.part("Schottky", (0, 0), (3, 0), "SS34")
    sheet.wire((3, 0), (6, 0))
    sheet.supply((3, 0), "+18 V")
    sheet.to_ground("Capacitor", (3, 0), "470 µF\n35 V", "left")
    sheet.chip((6, -1.5), (9, 0.5), "R-78E5.0-0.5", {0: "IN"}, {0: "OUT", -1: "GND"})
    sheet.wire((9, -1), (9.6, -1), (9.6, -2))
    sheet.ground((9.6, -2))
    sheet.wire((9, 0), (11.5, 0))
    sheet.supply((11.5, 0), "+5 V")
    sheet.to_ground("Capacitor", (11.5, 0), "10 µF")
    sheet.part("Schottky", (11.5, 0), (15, 0), "1N5817")
    sheet.terminal((15, 0), "VSYS", "right")


def wire_end(sheet: Sheet, *, has_pull_up: bool) -> None:
    drain, source = sheet.mosfet((3, 0), 5, "BSS138")
    sheet.supply((3, 0), "+3.3 V")
    sheet.gpio((0, -1.5), "left", "WIRE")
    sheet.wire((0, -1.5), (5, -1.5), source)
    sheet.to_ground("Schottky", (2, -1.5), "BAT54")
    sheet.wire(drain, (5, 1.5), (6, 1.5))
    sheet.resistor((6, 1.5), (9, 1.5), "680 Ω, 0.5 W")
    sheet.wire((9, 1.5), (12, 1.5))
    sheet.terminal((12, 1.5), "slip ring", "right")
    if has_pull_up:
        sheet.to_supply("ResistorIEC", (10, 1.5), "10 kΩ", "+5 V")


def low_side_switch(sheet: Sheet, y: float, *names: str) -> Point:
    """Returns its drain, at x = 7."""
    sheet.gpio((0, y), "left", *names)
    sheet.wire((0, y), (2, y))
    sheet.to_ground("ResistorIEC", (1, y), "10 kΩ")
    sheet.resistor((2, y), (5, y), "1 kΩ")
    drain, source = sheet.mosfet((5, y), 7, "AO3400A")
    sheet.ground(source)
    return drain


def relay(sheet: Sheet, name: str, feeds: tuple[str, str], load: str) -> None:
    """Two changeover contacts that swap `feeds`, drawn at rest."""
    sheet.wire(low_side_switch(sheet, 0, name), (7, 1.5), (5, 1.5))
    sheet.to_supply("Inductor", (7, 1.5), "coil", "+5 V")
    sheet.part("Diode", (5, 1.5), (5, 3.5), "1N4148", "left")
    sheet.wire((5, 3.5), (7, 3.5))
    sheet.dots((7, 3.5))
    for number, (y, (at_rest, pulled)) in enumerate(((3, feeds), (0, feeds[::-1])), 1):
        sheet.terminal((13, y), f"{load} {number}", "left")
        sheet.wire((13, y), (13.6, y), (15, y + 0.5), (15.8, y + 0.5))
        sheet.wire((15, y - 0.5), (15.8, y - 0.5))
        sheet.dots((13.6, y), (15, y + 0.5), (15, y - 0.5))
        sheet.terminal((15.8, y + 0.5), at_rest, "right")
        sheet.terminal((15.8, y - 0.5), pulled, "right")
    sheet.text((14.5, -1.6), "its contacts, at rest")
