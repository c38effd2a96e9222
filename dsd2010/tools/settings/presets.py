"""Settings that belong together: for a kind of command station, and for the motors of 5.5."""

from dataclasses import dataclass

from dsd2010.tools.settings.kinds import Value
from dsd2010.tools.sim.model.motor_types import MOTORS


@dataclass(frozen=True)
class Preset:
    group: str  # commands or motor
    title: str
    values: dict[str, Value]


def _commands(title: str, *, is_maerklin: bool, is_roco: bool) -> Preset:
    return Preset("commands", title, {"pit.MAERKLIN": is_maerklin, "pit.ROCO": is_roco})


def _motor(key: str, slow: int, current: int, *load_control: int) -> tuple[str, Preset]:
    values: dict[str, Value] = {
        "bridge.V2L": slow,
        "bridge.V2R": slow,
        "bridge.IL": current,
        "bridge.IR": current,
    }
    values.update(zip(("bridge.ID", "bridge.PD", "bridge.LR_DLY"), load_control, strict=False))
    return key, Preset("motor", MOTORS[key].name, values)


# Of two figures in 5.5 this takes the one in the bridge, and of a range its middle. What it omits stays.
PRESETS = {
    "dsd2010": _commands("DSD2010", is_maerklin=False, is_roco=False),
    "maerklin-7686": _commands("Märklin 7686", is_maerklin=True, is_roco=False),
    "roco": _commands("DSD2010 on a Roco station", is_maerklin=False, is_roco=True),
    "maerklin-7686-roco": _commands("Märklin 7686 on a Roco station", is_maerklin=True, is_roco=True),
} | dict(
    (
        _motor("tillig", 22, 30, 2, 15, 15),
        _motor("mashima-m16k", 17, 19),
        _motor("mashima-open", 17, 13, 2, 3, 10),
        _motor("mashima-1020", 17, 19, 5, 4, 10),
        _motor("mashima-1015", 27, 29, 8, 5, 10),
        _motor("fleischmann-2", 52, 61, 10, 20, 20),
        _motor("fleischmann-4", 65, 45, 3, 18, 20),
        _motor("sb", 21, 30, 2, 2, 1),
    )
)
