"""The circuits of docs/om32-board.md, which gives the reasons for their values."""

from collections.abc import Callable

from dsd2010.tools.dev.pictures import shared_circuits as shared
from dsd2010.tools.dev.pictures.sheet import Sheet


def _outputs(sheet: Sheet) -> None:
    left: dict[float, str] = {0: "14 SER", -1.5: "11 SRCLK", -2.5: "12 RCLK", -6: "13 OE"}
    right: dict[float, str] = {0: "VCC 16", -1: "SRCLR 10", -4: "QA 15, QB–QH 1–7", -6: "GND 8"}
    sheet.chip((4, -6.5), (9.5, 0.5), "74HC595, one of four", left, right)
    sheet.gpio((0, 0.5), "left", "DATA_1", "DATA_2", "DATA_3", "DATA_4")
    sheet.wire((0, 0.5), (3, 0.5), (3, 0), (4, 0))
    sheet.text((1.5, 0.9), "one each")
    for y, name in ((-1.5, "CLOCK"), (-2.5, "LATCH"), (-6, "BLANK")):
        sheet.gpio((0, y), "left", name)
        sheet.wire((0, y), (4, y))
    sheet.to_supply("ResistorIEC", (1.2, -6), "4.7 kΩ", "+3.3 V")
    sheet.wire((9.5, 0), (10.5, 0), (10.5, -1), (9.5, -1))
    sheet.supply((10.5, 0), "+3.3 V")
    sheet.dots((10.5, 0))
    sheet.wire((9.5, -6), (12, -6))
    sheet.ground((10.5, -6))
    sheet.dots((10.5, -6))

    sheet.wire((9.5, -4), (12, -4))
    sheet.text((10.75, -3.6), "8 lines")
    sheet.chip(
        (12, -6.5), (17, -1.5), "ULN2803A", {-4: "1–8 IN", -6: "9 GND"}, {-2: "COM 10", -4: "OUT 18–11"}
    )
    sheet.wire((17, -4), (19, -4))
    sheet.wire((17, -2), (19, -2))
    sheet.to_supply(
        "Inductor", (19, -4), "a relay's coil, a lamp,\nor an LED with its resistor", "the loads' supply"
    )
    sheet.dots((19, -2))


def _serial(sheet: Sheet) -> None:
    left: dict[float, str] = {1: "16 VCC", -0.5: "12 R1OUT", -2: "15 GND"}
    sheet.chip((2, -2.5), (7.5, 1.5), "MAX3232", left, {-0.5: "R1IN 13"})
    sheet.gpio((0, -0.5), "left", "RX")
    sheet.wire((0, -0.5), (2, -0.5))
    sheet.wire((2, 1), (1, 1))
    sheet.supply((1, 1), "+3.3 V")
    sheet.wire((2, -2), (1, -2))
    sheet.ground((1, -2))
    sheet.wire((7.5, -0.5), (9.5, -0.5))
    sheet.terminal((9.5, -0.5), "D-sub pin 3", "right")
    sheet.wire((8.5, -2), (9.5, -2))
    sheet.ground((8.5, -2))
    sheet.terminal((9.5, -2), "D-sub pin 5", "right")
    sheet.text((4.75, -3.5), "100 nF each: pin 1 to 3, 4 to 5, 2 to ground, 6 to ground")


def _panel(sheet: Sheet) -> None:
    sheet.gpio((0, 0), "left", "LED_GREEN", "LED_RED")
    sheet.resistor((0, 0), (3, 0), "330 Ω")
    sheet.part("LED", (3, 0), (6, 0), "")
    sheet.ground((6, 0))
    sheet.gpio((0, -2.5), "left", "ADDRESS_1", "ADDRESS_2", "ADDRESS_3", "ADDRESS_4", "FIXED_BAUD")
    sheet.part("Switch", (0, -2.5), (6, -2.5), "")
    sheet.ground((6, -2.5))


CIRCUITS: dict[str, tuple[str, Callable[[Sheet], None]]] = {
    "om32-pico": ("The OM32 board", shared.pico),
    "om32-outputs": ("Eight outputs", _outputs),
    "om32-serial": ("Serial input", _serial),
    "om32-panel": ("LEDs and switches", _panel),
}
