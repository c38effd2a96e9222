"""The motors of 5.5. docs/calibration.md says which figures are documented and which are assumed."""

import math

from dsd2010.tools.sim.model.motor import MotorType


def _motor(
    name: str,
    ohms: float,
    millihenries: float,
    friction_ma: float,
    rpm_per_volt: float,
    lag_ms: float,
    turn_s: float,
) -> MotorType:
    """`lag_ms` is the mechanical time constant, and `turn_s` the time for a turn with 15 V of back EMF."""
    volts_per_rad_s = 60 / (2 * math.pi * rpm_per_volt)
    return MotorType(
        name=name,
        ohms=ohms,
        henries=millihenries / 1000,
        volts_per_rad_s=volts_per_rad_s,
        rotor_kg_m2=lag_ms / 1000 * volts_per_rad_s**2 / ohms,
        friction_amps=friction_ma / 1000,
        drag_amps_per_volt=friction_ma / 1000 * 0.014,
        gear_ratio=15 * rpm_per_volt * turn_s / 60,
    )


MOTORS = {
    "tillig": _motor("Tillig from 2017", 21, 4.4, 12.0, 1200, 10, 45),
    "mashima-m16k": _motor("Mashima M16k", 45, 20, 6.0, 1600, 10, 45),
    "mashima-open": _motor("Mashima, open, 20 mm", 40, 30, 4.4, 1400, 10, 45),
    "mashima-1020": _motor("Mashima MHK1020", 35, 21, 6.1, 1400, 10, 45),
    "mashima-1015": _motor("Mashima MHK1015", 50, 20, 12.9, 1600, 12, 45),
    "fleischmann-1": _motor("Fleischmann #1", 112, 15, 34.0, 600, 30, 37),
    "fleischmann-2": _motor("Fleischmann #2", 90, 15, 30.0, 675, 30, 37.3),
    "fleischmann-4": _motor("Fleischmann #4", 220, 45, 20.0, 600, 35, 37),
    "sb": _motor("SB-Modellbau", 30, 15, 11.8, 1100, 10, 50),
}
DEFAULT_MOTOR = "fleischmann-2"
FLEISCHMANN_2 = MOTORS[DEFAULT_MOTOR]
