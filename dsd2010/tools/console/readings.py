"""The pit's state as the page shows it, with what can only be told from watching it."""

from dsd2010.core import pc_infos, registers
from dsd2010.grube.pc.pc_output import INFO_MS
from dsd2010.tools.client import Fault, State
from dsd2010.tools.client.interlock import interlock_reason, interlock_words
from dsd2010.tools.client.state import (
    ALIGNING_REMEDY,
    CANNOT_TELL,
    FLASHING_REMEDY,
    VOLTS_PER_UNIT,
    needs_aligning,
)
from dsd2010.tools.client.status import Status
from dsd2010.tools.console.orders import SWITCHES
from dsd2010.tools.console.pages import Message
from dsd2010.tools.sim.model.motor import SENSE_OHMS

MILLIAMPS_PER_UNIT = VOLTS_PER_UNIT / SENSE_OHMS * 1000

_CYCLE_S = len(pc_infos.CYCLE) * INFO_MS / 1000
_SETTLED_S = 0.5  # before that, "not aligned" may only be the first or the last sign of a move


class Readings:
    def __init__(self) -> None:
        self._samples: list[tuple[float, float, float]] = []  # seconds, volts and milliamperes
        self._cycles = 0
        self._seconds = 0.0
        self._unaligned_since = 0.0
        self.is_stopping = False

    def follow(self, status: Status) -> None:
        """Call at least once for each cycle of the reports."""
        if status.cycles != self._cycles:
            self._seconds += max(status.cycles - self._cycles, 1) * _CYCLE_S
            self._cycles = status.cycles
            sample = (self._seconds, status.sensor * VOLTS_PER_UNIT, status.current * MILLIAMPS_PER_UNIT)
            self._samples.append((round(sample[0], 2), round(sample[1], 2), round(sample[2], 1)))
        if status.is_aligned or status.is_busy:
            self._unaligned_since = self._seconds
        self.is_stopping &= status.is_busy

    def take_samples(self) -> list[tuple[float, float, float]]:
        samples, self._samples = self._samples, []
        return samples

    def view(self, state: State, status: Status, *, is_driven: bool, sfr_state: int) -> Message:
        errors = [_alert(fault) for fault in state["errors"]]
        if reason := interlock_reason(sfr_state):
            remedy = "Mend that and start the move again, or switch the interlock off under Settings, SFR."
            errors.insert(0, {"title": f"The SFR interlock keeps the bridge: {reason}", "remedy": remedy})
        if not state["position_count"]:
            remedy = "Under Settings, Tracks, give both boards the number of positions, or switch DIP 1 off."
            errors.append({"title": "DIP 1 is on, but the number of positions is not set", "remedy": remedy})
        if not state["can_tell_alignment"]:
            errors.append({"title": CANNOT_TELL, "remedy": FLASHING_REMEDY, "isWarning": True})
        elif needs_aligning(state) and self._seconds - self._unaligned_since > _SETTLED_S:
            errors.append({"title": "The bridge is not aligned", "remedy": ALIGNING_REMEDY})
        contacts = {f"Contact {index}": is_on for index, is_on in enumerate(state["contacts"], 1)}
        is_endless = state["is_busy"] and bool(status.target & registers.ENDLESS)
        return {
            "position": state["position"] or 1,
            "target": state["target"] if status.flags_01 & registers.F_TURN_GO else None,
            "count": state["position_count"] or registers.STANDARD_POSITIONS,
            "way": state["direction"],
            "isKnown": state["is_position_known"],
            "canHome": state["can_home"],
            "isActive": state["is_busy"],
            "isTurning": state["is_turning"],
            "isEndless": is_endless,
            "isDriven": is_driven and state["is_busy"],
            "isStopping": self.is_stopping,
            "isAligned": state["is_aligned"],
            "isAdrift": state["can_tell_alignment"] and not state["is_aligned"],
            "switches": {name: value for name, value in state.items() if name in SWITCHES},
            "feedback": contacts | {"Hall sensor": state["hall"], "Polarity relay": state["relay"]},
            "interlock": interlock_words(sfr_state),
            "errors": errors,
        }


def _alert(fault: Fault) -> Message:
    text = fault["text"][:1].upper() + fault["text"][1:]
    return {
        "title": f"{fault['code']}: {text}" if fault["code"].startswith("E") else text,
        "remedy": fault["remedy"],
        "needsPosition": fault["code"] == "RESET",
    }
