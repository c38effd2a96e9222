"""The pit's reading SFR_STATE, and the controller's codes, in words."""

from dsd2010.core.cell_table import UNUSED
from dsd2010.grube.neighbours import sfr_interlock as interlock
from dsd2010.tools.neighbours.sfr.messages import Error, Fault, State

DOINGS = {
    interlock.FREE: "the throttle is free",
    interlock.STOPPING: "stopping the locomotive",
    interlock.HOLDING: "holding the throttle",
    interlock.KEEPING: "holding the throttle until a move ends at a track",
    interlock.RETURNING: "giving the limit back",
    interlock.STARTING: "looking for the throttle",
}
REASONS = {
    interlock.NO_ANSWER: "the SFR controller does not answer",
    interlock.BAD_REPLY: "the SFR controller's replies are errors or damaged",
    interlock.NO_THROTTLE: "the throttle is not on the Multibus",
    interlock.COUPLED: "the throttle is coupled to another",
    interlock.NOT_DRIVING: "the throttle is not on its driving panel",
    interlock.NOT_STOPPING: "the locomotive does not slow down",
}
STATES: dict[int, str] = {
    State.ABSENT: "absent",
    State.DRIVING: "driving",
    State.COUPLED: "coupled",
    State.SELECTING: "selecting a vehicle",
    State.COUPLING: "coupling",
    State.TAKING_OVER: "taking over from a track",
    State.HANDING_OVER: "handing over to a track",
    State.LOADING: "loading settings",
}
FAULTS: dict[int, str] = {
    Fault.NONE: "none",
    Fault.OVERHEATED: "overheated",
    Fault.THROTTLE_STOP: "stop at the throttle",
    Fault.CONTROLLER_STOP: "stop at the controller",
    Fault.CUT_OFF: "cut off by overcurrent",
    Fault.OVERCURRENT: "overcurrent",
}
ERRORS: dict[int, str] = {
    Error.INTERNAL: "a communication error inside the controller",
    Error.CHECKSUM: "the command arrived damaged",
    Error.NOT_ALLOWED: "the command is not allowed",
}
DIRECTIONS = ("right", "left")
MODES = ("dc", "pulses", "special")


def interlock_reason(state: int) -> str:
    """What is wrong, or why the last move was called off; empty if nothing."""
    code = 0 if state == UNUSED else state & 0xF0
    return REASONS.get(code, f"unknown reason {code >> 4}") if code else ""


def interlock_words(state: int) -> str:
    """All that a value of SFR_STATE says."""
    if state == UNUSED:
        return "off"
    doing = DOINGS.get(state & 0x0F, f"unknown step {state & 0x0F}")
    return "; ".join(filter(None, (doing, interlock_reason(state))))
