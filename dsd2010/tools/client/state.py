"""The turntable's state in plain values, fit for JSON."""

from collections.abc import Mapping
from typing import TypedDict

from dsd2010.core import pit_cells, registers
from dsd2010.core.cell_table import UNUSED
from dsd2010.tools.client.status import BRIDGE_ERRORS, PIT_ERRORS, Status

VOLTS_PER_UNIT = 0.02

_PIT_REMEDIES = {
    registers.F_ERR_COM_M: "Mend the single wire or the bridge's supply.",
    registers.F_WAS_CUT: "It answers again. Check the single wire and its supply, then send it to a track.",
    registers.F_ERR_NOACTIV: "Try again when it stands. Check the emergency stop, any interlock, and AP.",
}
_BRIDGE_REMEDIES = {
    registers.F_ERR_MOT1: "Mend the motor or its wiring, then start the move again.",
    registers.F_ERR_MOT2: "Remove the short circuit, then start the move again.",
    registers.F_ERR_MOT3: (
        "Calibrate, or correct the thresholds or the speeds. With DIP 1 on, give both boards the same AP."
    ),
    registers.F_ERR_KLEMM: "Free the bridge, then start the move again.",
    registers.F_ERR_SENS1: "Shade the sensor and remove any false mark.",
    registers.F_ERR_SENS2: "Shade the sensor, or lower VM.",
    registers.F_ERR_KLEMM2: "Free the bridge, or clean the sensor and the marks.",
    registers.F_ERR_RESET: "Bring the bridge to a track, by direct drive or by hand, and set its position.",
}
_HOMING_REMEDY = (
    "Send the bridge to a track: it first turns until it finds its Hall magnet, which can take a whole turn. "
    "Or set its position."
)
ALIGNING_REMEDY = (
    "No locomotive may drive. Send the bridge to a track; the one where it stands will do. "
    "If it does not move, step it away and back."
)
CANNOT_TELL = "This pit cannot tell whether the bridge is aligned"
FLASHING_REMEDY = "Look at the rails before a locomotive drives. Flash the pit and the bridge anew."
_UNNUMBERED = ("NOACTIV", "RESET")  # the codes of the pit's and the bridge's error without an E


class Fault(TypedDict):
    code: str  # E1 to E8, NOACTIV or RESET
    text: str
    remedy: str


class Heard(TypedDict):
    address: int
    colour: str  # red or green
    protocol: str  # DCC or Motorola


class State(TypedDict):
    position: int | None  # of the house end, from 1
    is_position_known: bool
    is_aligned: bool  # a locomotive may drive: at rest, centred on the track at `position`, and no fault
    can_tell_alignment: bool  # if not, the pit's firmware is too old and `is_aligned` stays false
    can_home: bool  # it is lost, but takes a target and finds its Hall magnet first
    target: int | None  # None in an endless turn
    position_count: int  # 0 if DIP 1 is on and cell AP is out of range
    direction: str  # left or right
    is_busy: bool  # the whole of a move, with its signals and waits, or direct drive
    is_turning: bool
    is_done: bool
    was_aborted: bool
    light: bool
    flash_light: bool
    sound: bool  # these three as this client last set them: the pit does not report them
    horn: bool
    hooter: bool
    relay: bool
    hall: bool
    contacts: list[bool]
    dips: list[bool]
    sensor_volts: float | None  # None while cell DBG or DBG2 shows something else
    current_volts: float | None  # across the sense resistor
    errors: list[Fault]


def can_home(status: Status) -> bool:
    is_lost = status.errors_02 & registers.F_ERR_RESET
    return bool(is_lost and status.flags_02 & registers.F_CAN_HOME) and not status.is_bridge_silent


def faults(status: Status) -> list[Fault]:
    found = []
    homing = {registers.F_ERR_RESET: _HOMING_REMEDY} if can_home(status) else {}
    for flags, texts, remedies, unnumbered in zip(
        (status.pit_errors, status.errors_02),
        (PIT_ERRORS, BRIDGE_ERRORS),
        (_PIT_REMEDIES, _BRIDGE_REMEDIES | homing),
        _UNNUMBERED,
        strict=True,
    ):
        for bit, words in texts.items():
            if flags & bit:
                code, _, text = words.rpartition(": ")
                found.append(Fault(code=code or unnumbered, text=text, remedy=remedies[bit]))
    return found


def in_words(fault: Fault) -> str:
    code = "" if fault["code"] in _UNNUMBERED else f"{fault['code']}: "
    return f"{code}{fault['text']}. {fault['remedy']}"


def is_astray(state: State) -> bool:
    """The bridge stands, and the pit says that it is not aligned."""
    return state["can_tell_alignment"] and not (state["is_aligned"] or state["is_busy"])


def needs_aligning(state: State) -> bool:
    """It is astray, and no error gives a remedy of its own. A refused command is not the cause."""
    return is_astray(state) and all(fault["code"] == "NOACTIV" for fault in state["errors"])


def is_flash_kept(cell_sf3: int) -> bool:
    return cell_sf3 != UNUSED and bool(cell_sf3 & registers.F_FLASH)


def heard_from(value: int) -> Heard | None:
    """`value` is cells HEARD_HIGH and HEARD_LOW together."""
    if value == pit_cells.NOTHING_HEARD:
        return None
    return Heard(
        address=pit_cells.heard_address(value),
        colour="green" if value & pit_cells.HEARD_GREEN else "red",
        protocol="Motorola" if value & pit_cells.HEARD_MOTOROLA else "DCC",
    )


def state_of(status: Status, cells: Mapping[int, int], flags_03: int) -> State:
    """`cells` are the pit's."""
    pit, bridge = status.flags_01, status.flags_02

    def volts(level: int, cell: int, usual: int) -> float | None:
        return round(level * VOLTS_PER_UNIT, 2) if cells[cell] == usual else None

    is_lost = status.is_bridge_silent or status.errors_02 & registers.F_ERR_RESET
    return State(
        position=status.position or None,
        is_position_known=bool(status.position and not is_lost),
        is_aligned=status.is_aligned,
        can_tell_alignment=status.can_tell_alignment,
        can_home=can_home(status),
        target=status.target if 0 < status.target < registers.ENDLESS else None,
        position_count=registers.position_count(pit, cells[pit_cells.AP]),
        direction="left" if pit & registers.F_TURN_DIR else "right",
        is_busy=status.is_busy,
        is_turning=status.is_turning and not status.is_bridge_silent,
        is_done=status.is_done,
        was_aborted=bool(status.errors_01 & registers.F_ERR_ABORT),
        light=status.is_light_on,
        flash_light=bool(flags_03 & registers.F_FLASH),
        sound=bool(flags_03 & registers.F_SOUND),
        horn=bool(flags_03 & registers.F_HORN),
        hooter=bool(flags_03 & registers.F_HUPE),
        relay=bool(pit & registers.F_RELAIS),
        hall=bool(bridge & registers.F_HALL),
        contacts=[bool(bridge & bit) for bit in (registers.F_RM_01, registers.F_RM_02, registers.F_RM_03)],
        dips=[bool(pit & bit) for bit in (registers.F_24POS, registers.F_DCC, registers.F_NORM)],
        sensor_volts=volts(status.sensor, pit_cells.DBG, pit_cells.R_AD_SENSOR),
        current_volts=volts(status.current, pit_cells.DBG2, pit_cells.R_AD_SENSE),
        errors=faults(status),
    )
