"""The circuits of docs/wiring-pit.md, which gives the reasons for their values."""

from collections.abc import Callable, Sequence

from dsd2010.tools.dev.pictures import shared_circuits as shared
from dsd2010.tools.dev.pictures.sheet import Sheet


def _rail(sheet: Sheet) -> None:
    sheet.terminal((0, 0), "rail", "left")
    sheet.terminal((0, -2), "other rail", "left")
    sheet.resistor((0, 0), (3.5, 0), "1.5 kΩ, 0.5 W")
    sheet.wire((3.5, 0), (5, 0))
    sheet.wire((0, -2), (5, -2))
    sheet.part("Diode", (3.8, -2), (3.8, 0), "1N4148", "left")
    sheet.dots((3.8, 0), (3.8, -2))
    sheet.chip((5, -2.5), (8.5, 0.5), "6N137", {0: "2 A", -2: "3 K"}, {0: "VCC 8", -1: "OUT 6", -2: "GND 5"})
    sheet.wire((8.5, 0), (9.5, 0))
    sheet.supply((9.5, 0), "+5 V")
    sheet.wire((8.5, -2), (9.5, -2))
    sheet.ground((9.5, -2))
    sheet.wire((8.5, -1), (13, -1))
    sheet.to_supply("ResistorIEC", (11.5, -1), "1 kΩ", "+3.3 V")
    sheet.gpio((13, -1), "right", "TRACK")


def _max3232(sheet: Sheet, lines: Sequence[tuple[str, str, str, str]], ground: str) -> None:
    """Each line has its GPIO, the chip's pins on both sides, and where it leads."""
    foot = -len(lines)
    left: dict[float, str] = {1: "16 VCC", foot: "15 GND"}
    right: dict[float, str] = {}
    for index, (gpio, inner, outer, far_end) in enumerate(lines):
        y = -index
        left[y], right[y] = inner, outer
        sheet.gpio((0, y), "left", gpio)
        sheet.wire((0, y), (2, y))
        sheet.wire((7.5, y), (9.5, y))
        sheet.terminal((9.5, y), far_end, "right")
    sheet.chip((2, foot - 0.5), (7.5, 1.5), "MAX3232", left, right)
    sheet.wire((2, 1), (1, 1))
    sheet.supply((1, 1), "+3.3 V")
    sheet.wire((2, foot), (1, foot))
    sheet.ground((1, foot))
    sheet.wire((8.5, foot), (9.5, foot))
    sheet.ground((8.5, foot))
    sheet.terminal((9.5, foot), ground, "right")
    sheet.text((4.75, foot - 1.5), "100 nF each: pin 1 to 3, 4 to 5, 2 to ground, 6 to ground")


def _rs232(sheet: Sheet) -> None:
    lines = (
        ("RS232_TX", "11 T1IN", "T1OUT 14", "D-sub pin 2"),
        ("RS232_RX", "12 R1OUT", "R1IN 13", "D-sub pin 3"),
    )
    _max3232(sheet, lines, "D-sub pin 5")


def _sfr(sheet: Sheet) -> None:
    lines = (
        ("SFR_TX", "10 T2IN", "T2OUT 7", "controller's pin 2, RXD"),
        ("SFR_RX", "9 R2OUT", "R2IN 8", "controller's pin 3, TXD"),
    )
    _max3232(sheet, lines, "controller's pin 5")


def _om32(sheet: Sheet) -> None:
    lines = (("OM32_TX", "10 T2IN", "T2OUT 7", "modules' serial input"),)
    _max3232(sheet, lines, "modules' ground")


def _s88(sheet: Sheet) -> None:
    sheet.terminal((0, 0), "CLOCK\nPS\nRESET\nnext module's DATA", "left")
    sheet.resistor((0, 0), (3, 0), "1 kΩ")
    sheet.to_ground("ResistorIEC", (3, 0), "100 kΩ", "left")
    sheet.wire((3, 0), (6, 0))
    sheet.chip((6, -0.6), (9, 0.6), "74HC4050\non +3.3 V", {0: "A"}, {0: "Y"})
    sheet.wire((9, 0), (12, 0))
    sheet.gpio((12, 0), "right", "S88_CLOCK", "S88_PS", "S88_RESET", "S88_DATA_IN")

    sheet.terminal((0, -5), "DATA to the station", "left")
    sheet.resistor((0, -5), (3, -5), "220 Ω")
    sheet.chip((3, -5.6), (6, -4.4), "MCP1416\non the bus's supply", {-5: "OUT"}, {-5: "IN"})
    sheet.wire((6, -5), (9, -5))
    sheet.to_ground("ResistorIEC", (8, -5), "100 kΩ")
    sheet.resistor((9, -5), (12, -5), "10 kΩ")
    sheet.gpio((12, -5), "right", "S88_DATA_OUT")


def _feedback(sheet: Sheet) -> None:
    sheet.gpio((0, -1.5), "left", "FEEDBACK_CLOCK", "FEEDBACK_DATA", "FEEDBACK_STROBE")
    sheet.wire((0, -1.5), (4, -1.5))
    sheet.supply((1, 0), "+3.3 V")
    sheet.resistor((1, 0), (4, 0), "390 Ω")
    sheet.chip((4, -2), (7, 0.5), "PC817", {0: "1 A", -1.5: "2 K"}, {0: "C 4", -1.5: "E 3"})
    for y, name in ((0, "to the add-on"), (-1.5, "add-on's ground")):
        sheet.wire((7, y), (10.5, y))
        sheet.terminal((10.5, y), name, "right")
    sheet.to_supply("ResistorIEC", (8.5, 0), "10 kΩ", "add-on's +5 V")


def _panel(sheet: Sheet) -> None:
    sheet.gpio((0, 0), "left", "LED_RED", "LED_YELLOW", "LED_GREEN")
    sheet.resistor((0, 0), (3, 0), "330 Ω")
    sheet.part("LED", (3, 0), (6, 0), "")
    sheet.ground((6, 0))

    sheet.gpio((0, -2.5), "left", "DIP_1", "DIP_2", "DIP_3", "LEARN_BUTTON")
    sheet.part("Switch", (0, -2.5), (6, -2.5), "")
    sheet.ground((6, -2.5))

    sheet.gpio((0, -7), "left", "HAND_DIRECTION", "HAND_CONTACT", "EMERGENCY_STOP")
    sheet.wire((0, -7), (1, -7))
    sheet.to_ground("Capacitor", (1, -7), "100 nF")
    sheet.resistor((1, -7), (4.5, -7), "1 kΩ")
    sheet.to_supply("ResistorIEC", (4.5, -7), "4.7 kΩ", "+3.3 V")
    sheet.part("Switch", (4.5, -7), (12, -7), "on a cable")
    sheet.ground((12, -7))


CIRCUITS: dict[str, tuple[str, Callable[[Sheet], None]]] = {
    "pit-pico": ("The pit board", shared.pico),
    "supply": ("Supply, on each board", shared.supply),
    "pit-rail": ("Rail input", _rail),
    "pit-wire": ("Single wire, the pit's end", lambda sheet: shared.wire_end(sheet, has_pull_up=True)),
    "pit-relay": (
        "Polarity relay",
        lambda sheet: shared.relay(sheet, "POLARITY_RELAY", ("rail", "other rail"), "bridge rail"),
    ),
    "pit-rs232": ("RS232", _rs232),
    "pit-sfr": ("SFR Multibus controller", _sfr),
    "pit-om32": ("OM32 modules", _om32),
    "pit-s88": ("S88-N", _s88),
    "pit-feedback": ("Feedback output", _feedback),
    "pit-panel": ("LEDs and switches", _panel),
}
