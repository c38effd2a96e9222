"""A brushed DC motor behind the bridge board's output stage: transistor, sense resistor, freewheel diode."""

import math
from dataclasses import dataclass

SENSE_OHMS = 15.0
DIODE_VOLTS = 0.4
PWM_PERIOD_S = 256e-6


@dataclass(frozen=True)
class MotorType:
    """Torques are given as the current that overcomes them."""

    name: str
    ohms: float
    henries: float
    volts_per_rad_s: float
    rotor_kg_m2: float
    friction_amps: float
    drag_amps_per_volt: float
    gear_ratio: float


def pulsed_current(motor: MotorType, supply_volts: float, duty: float, emf: float) -> tuple[float, float]:
    """The mean and the peak of the winding's current once the pulses have settled."""
    on_goal = (supply_volts - emf) / (motor.ohms + SENSE_OHMS)
    if duty <= 0 or on_goal <= 0:
        return 0.0, 0.0
    off_goal = -(DIODE_VOLTS + emf) / motor.ohms
    on_tau = motor.henries / (motor.ohms + SENSE_OHMS)
    off_tau = motor.henries / motor.ohms
    on_time = duty * PWM_PERIOD_S
    off_time = PWM_PERIOD_S - on_time
    on_decay = math.exp(-on_time / on_tau)
    off_decay = math.exp(-off_time / off_tau)

    trough = (off_goal * (1 - off_decay) + off_decay * on_goal * (1 - on_decay)) / (1 - on_decay * off_decay)
    if trough > 0:
        peak = on_goal + (trough - on_goal) * on_decay
    else:  # the diode blocks before the next pulse
        trough = 0.0
        peak = on_goal * (1 - on_decay)
        off_time = off_tau * math.log1p(peak / -off_goal)
    charge = on_goal * on_time + off_goal * off_time + (off_tau - on_tau) * (peak - trough)
    return charge / PWM_PERIOD_S, peak
