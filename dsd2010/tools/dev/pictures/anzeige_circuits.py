"""The circuits of docs/wiring-display.md, which gives the reasons for their values."""

from collections.abc import Callable

from dsd2010.tools.dev.pictures import shared_circuits as shared
from dsd2010.tools.dev.pictures.sheet import Sheet

_SEGMENTS = tuple(f"SEGMENT_{name}" for name in (*"ABCDEFG", "DOT"))
_COLUMNS = tuple(f"COLUMN_{number}" for number in range(1, 6))
_BUTTONS = (("step left", "step right"), ("turn", "light"), ("horn", "knob's push"))


def _digits(sheet: Sheet) -> None:
    sheet.gpio((0, 0), "left", *_COLUMNS)
    sheet.resistor((0, 0), (3, 0), "1 kΩ")
    sheet.wire((3, 0), (6, 0))
    sheet.to_supply("ResistorIEC", (3.5, 0), "4.7 kΩ", "+3.3 V")
    sheet.chip((6, -1.3), (8.5, 1.3), "BC327", {0: "B"}, {0.8: "E", -0.8: "C"})
    sheet.wire((8.5, 0.8), (10, 0.8))
    sheet.supply((10, 0.8), "+3.3 V")
    sheet.wire((8.5, -0.8), (10, -0.8), (10, -4.5), (7, -4.5))
    sheet.text((10.3, -2.6), "common anode of a digit,\nor of the four LEDs", "left")
    sheet.part("LED", (7, -4.5), (4, -4.5), "")
    sheet.text((5.5, -6), "this segment\nof each column")
    sheet.wire((3, -4.5), (4, -4.5))
    sheet.resistor((0, -4.5), (3, -4.5), "330 Ω")
    sheet.gpio((0, -4.5), "left", *_SEGMENTS)


def _buttons(sheet: Sheet) -> None:
    for row, name in enumerate(("BUTTONS_1", "BUTTONS_2")):
        top = -5.5 * row
        sheet.gpio((0, top), "left", name)
        sheet.wire((0, top), (1, top), (1, top - 3.2))
        sheet.dots((1, top), (1, top - 1.6))
        for column, buttons in enumerate(_BUTTONS):
            y = top - 1.6 * column
            sheet.part("Switch", (1, y), (5, y), buttons[row])
            sheet.part("Schottky", (5, y), (8, y), "BAT85")
            sheet.gpio((8, y), "right", _COLUMNS[column])


def _encoder(sheet: Sheet) -> None:
    sheet.gpio((0, 0), "left", "ENCODER_A", "ENCODER_B")
    sheet.wire((0, 0), (2, 0))
    sheet.to_supply("ResistorIEC", (2, 0), "10 kΩ", "+3.3 V", "left")
    sheet.part("Switch", (2, 0), (8, 0), "contact A or B")
    sheet.text((8.3, 0), "C, common", "left")
    sheet.ground((8, 0))


def _rs232(sheet: Sheet) -> None:
    left: dict[float, str] = {1: "16 VCC", 0: "11 T1IN", -1: "12 R1OUT", -2: "15 GND"}
    sheet.chip((2, -2.5), (7.5, 1.5), "MAX3232", left, {0: "T1OUT 14", -1: "R1IN 13"})
    for y, name, plug in ((0, "RS232_TX", "D-sub plug, pin 3"), (-1, "RS232_RX", "pin 2")):
        sheet.gpio((0, y), "left", name)
        sheet.wire((0, y), (2, y))
        sheet.wire((7.5, y), (9.5, y))
        sheet.terminal((9.5, y), plug, "right")
    sheet.wire((2, 1), (1, 1))
    sheet.supply((1, 1), "+3.3 V")
    for start, end in ((1, 2), (8.5, 9.5)):
        sheet.wire((start, -2), (end, -2))
        sheet.ground((start, -2))
    sheet.terminal((9.5, -2), "pin 5", "right")
    sheet.text((4.75, -3.5), "100 nF each: pin 1 to 3, 4 to 5, 2 to ground, 6 to ground")


CIRCUITS: dict[str, tuple[str, Callable[[Sheet], None]]] = {
    "display-pico": ("The display board", shared.pico),
    "display-digits": ("Digits and LEDs", _digits),
    "display-buttons": ("Buttons", _buttons),
    "display-encoder": ("Encoder", _encoder),
    "display-rs232": ("RS232, the display board's end", _rs232),
}
