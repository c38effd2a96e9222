"""The circuits of docs/wiring-bridge.md, which gives the reasons for their values."""

from collections.abc import Callable

from dsd2010.tools.dev.pictures import shared_circuits as shared
from dsd2010.tools.dev.pictures.sheet import Sheet
from dsd2010.tools.sim.model.motor import SENSE_OHMS


def _motor(sheet: Sheet) -> None:
    sheet.gpio((0, 0), "left", "MOTOR")
    sheet.wire((0, 0), (1, 0))
    sheet.to_ground("ResistorIEC", (1, 0), "4.7 kΩ")
    sheet.resistor((1, 0), (3.5, 0), "1 kΩ")
    sheet.chip((3.5, -0.6), (6.5, 0.6), "MCP1416\non +12 V", {0: "IN"}, {0: "OUT"})
    sheet.resistor((6.5, 0), (9.5, 0), "100 Ω")
    sheet.to_ground("ResistorIEC", (9.5, 0), "47 kΩ", "left")
    drain, source = sheet.mosfet((9.5, 0), 12, "BSP295")
    sheet.wire(drain, (12, 1.5), (14.5, 1.5))
    sheet.to_supply("Schottky", (12, 1.5), "SS14", "+18 V")
    sheet.wire((12, 3.5), (14.5, 3.5))
    sheet.dots((12, 3.5))
    sheet.terminal((14.5, 3.5), "M+, to the relay", "right")
    sheet.terminal((14.5, 1.5), "M−, to the relay", "right")
    sheet.wire(source, (12, -1.5), (14.5, -1.5))
    sheet.to_ground("ResistorIEC", (12, -1.5), f"{SENSE_OHMS:g} Ω, 3 W")
    sheet.terminal((14.5, -1.5), "SENSE", "right")

    sheet.supply((0, 3.5), "+18 V")
    sheet.wire((0, 3.5), (1.5, 3.5))
    sheet.chip((1.5, 2.9), (4.5, 4.1), "78L12", {3.5: "IN"}, {3.5: "OUT"})
    sheet.ground((3, 2.9))
    sheet.wire((4.5, 3.5), (6, 3.5))
    sheet.supply((6, 3.5), "+12 V")


def _current(sheet: Sheet) -> None:
    sheet.terminal((0, 0), "SENSE", "left")
    sheet.resistor((0, 0), (2.5, 0), "10 kΩ")
    sheet.to_ground("ResistorIEC", (2.5, 0), "24 kΩ", "left")
    sheet.to_ground("Capacitor", (3.8, 0), "470 pF")
    sheet.to_supply("Schottky", (3.8, 0), "BAT54", "+5 V")
    sheet.wire((2.5, 0), (7, 0))
    minus, (x, y) = sheet.amplifier((7, 0), "½ MCP6002")
    sheet.part("Diode", (x, y), (11.5, y), "1N4148")
    sheet.wire((11.5, y), (11.5, -2.5), (6.5, -2.5), (6.5, minus[1]), minus)
    sheet.dots((11.5, y))
    sheet.resistor((11.5, y), (14.5, y), "330 Ω")
    sheet.to_ground("Capacitor", (14.5, y), "10 nF", "left")
    sheet.to_ground("ResistorIEC", (15.8, y), "220 kΩ")
    sheet.wire((14.5, y), (17, y))
    sheet.terminal((17, y), "PEAK", "right")

    sheet.terminal((0, -6.5), "PEAK", "left")
    sheet.wire((0, -6.5), (2, -6.5))
    minus, (x, y) = sheet.amplifier((2, -6.5), "½ MCP6002")
    sheet.wire((x, y), (5, y), (5, -9), (1.5, -9), (1.5, minus[1]), minus)
    sheet.dots((5, y))
    sheet.resistor((5, y), (9, y), "3.9 kΩ")
    sheet.to_ground("Capacitor", (9, y), "100 nF")
    sheet.to_supply("Schottky", (10.5, y), "BAT54", "+3.3 V")
    sheet.wire((9, y), (13, y))
    sheet.gpio((13, y), "right", "CURRENT")


def _sensors(sheet: Sheet) -> None:
    sheet.wire(shared.low_side_switch(sheet, 0, "SENSOR_LED"), (7, 1.5), (8, 1.5))
    sheet.supply((5, 3), "+5 V")
    sheet.resistor((5, 3), (8, 3), "180 Ω")
    sheet.chip((8, 1), (10.5, 3.5), "CNY70", {3: "A", 1.5: "K"}, {3: "C", 1.5: "E"})
    sheet.wire((10.5, 1.5), (11.3, 1.5))
    sheet.ground((11.3, 1.5))
    sheet.wire((10.5, 3), (16, 3))
    sheet.to_supply("ResistorIEC", (12, 3), "3.9 kΩ", "+3.3 V")
    sheet.to_ground("Capacitor", (13.5, 3), "10 nF")
    sheet.gpio((16, 3), "right", "SENSOR")

    sheet.chip((7, -6), (10.5, -3.5), "TLE4905L", {-4: "VS", -5.5: "GND"}, {-5: "Q"})
    sheet.wire((7, -4), (6, -4))
    sheet.supply((6, -4), "+5 V")
    sheet.wire((7, -5.5), (6, -5.5))
    sheet.ground((6, -5.5))
    sheet.wire((10.5, -5), (16, -5))
    sheet.to_supply("ResistorIEC", (12, -5), "10 kΩ", "+3.3 V")
    sheet.gpio((16, -5), "right", "HALL")


def _contacts(sheet: Sheet) -> None:
    sheet.terminal((0, 0), "rail", "left")
    sheet.terminal((0, -1.5), "other rail", "left")
    sheet.part("Switch", (0, 0), (3, 0), "contact")
    sheet.resistor((3, 0), (6, 0), "3.3 kΩ")
    sheet.wire((0, -1.5), (6, -1.5))
    sheet.chip((6, -2), (9, 0.5), "LTV-814", {0: "1", -1.5: "2"}, {0: "C 4", -1.5: "E 3"})
    sheet.wire((9, -1.5), (10, -1.5))
    sheet.ground((10, -1.5))
    sheet.wire((9, 0), (13, 0))
    sheet.to_supply("ResistorIEC", (10.5, 0), "22 kΩ", "+3.3 V")
    sheet.gpio((13, 0), "right", "CONTACT_1", "CONTACT_2", "CONTACT_3")


def _lamps(sheet: Sheet) -> None:
    drain = shared.low_side_switch(sheet, 0, "HOUSE_LIGHT", "SIGNAL_WHITE", "SIGNAL_RED", "FLASH_LIGHT")
    sheet.wire(drain, (7, 1.5))
    sheet.part("LED", (10, 1.5), (7, 1.5), "")
    sheet.resistor((10, 1.5), (13, 1.5), "3.3 kΩ")
    sheet.supply((13, 1.5), "+18 V")


def _susi(sheet: Sheet) -> None:
    sheet.gpio((0, 6), "left", "SUSI_CLOCK")
    sheet.wire((0, 6), (4, 6))
    sheet.to_ground("ResistorIEC", (1, 6), "10 kΩ")
    sheet.chip((4, 5.4), (7, 6.6), "74AHCT1G125 on +5 V,\nOE to ground", {6: "A"}, {6: "Y"})
    sheet.resistor((7, 6), (11, 6), "100 Ω")
    sheet.terminal((11, 6), "SUSI pin 3, clock", "right")

    sheet.gpio((0, -1.5), "left", "SUSI_DATA")
    drain, source = sheet.mosfet((4, 0), 6, "BSS138")
    sheet.supply((4, 0), "+3.3 V")
    sheet.wire((0, -1.5), (6, -1.5), source)
    sheet.to_supply("ResistorIEC", (1, -1.5), "10 kΩ", "+3.3 V")
    sheet.wire(drain, (6, 1.2), (11, 1.2))
    sheet.to_supply("ResistorIEC", (8, 1.2), "10 kΩ", "+5 V")
    sheet.terminal((11, 1.2), "SUSI pin 2, data", "right")


CIRCUITS: dict[str, tuple[str, Callable[[Sheet], None]]] = {
    "bridge-pico": ("The bridge board", shared.pico),
    "bridge-wire": ("Single wire, the bridge's end", lambda sheet: shared.wire_end(sheet, has_pull_up=False)),
    "bridge-motor": ("Motor stage", _motor),
    "bridge-relay": (
        "Direction relay",
        lambda sheet: shared.relay(sheet, "DIRECTION_RELAY", ("M+", "M−"), "motor"),
    ),
    "bridge-current": ("Current sense, with the MCP6002 on +5 V", _current),
    "bridge-sensors": ("Reflex and Hall sensors", _sensors),
    "bridge-contacts": ("Contacts", _contacts),
    "bridge-lamps": ("Lamps", _lamps),
    "bridge-susi": ("SUSI", _susi),
}
