"""The pit's reading SFR_STATE in words."""

from dsd2010.core.cell_table import UNUSED
from dsd2010.grube.neighbours import sfr_interlock as interlock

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
