"""The controller's codes in words."""

from dsd2010.tools.neighbours.sfr.messages import Error, Fault, State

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
