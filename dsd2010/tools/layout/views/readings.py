"""What the views say of the table, in words."""

from collections.abc import Iterable
from dataclasses import dataclass

from dsd2010.buehne import sequence
from dsd2010.core import registers
from dsd2010.core.cell_table import UNUSED
from dsd2010.tools.client.interlock import interlock_words
from dsd2010.tools.layout.monitor import Monitor
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.table import VirtualTable

_STATE_NAMES = {
    number: name.removeprefix("STATE_")
    for name, number in vars(sequence).items()
    if name.startswith("STATE_")
}


@dataclass(frozen=True)
class Readings:
    position: int
    target: str
    state: str
    signal: str
    house_light: str
    motor: str
    errors: tuple[str, ...]
    relays: str = ""  # these three are empty while they are not in use
    green_signals: str = ""
    interlock: str = ""
    is_astray: bool = False  # at rest, and the pit says that it is not aligned


def take_readings(table: VirtualTable, monitor: Monitor | None = None) -> Readings:
    status = monitor.status if monitor else table.status
    tracks = monitor.depot.tracks() if monitor else []
    has_signals = any(track.signal for track in tracks)
    white, red = table.signal_white.brightness, table.signal_red.brightness
    return Readings(
        position=status.position,
        target="endless" if status.target & registers.ENDLESS else str(status.target),
        state=_STATE_NAMES[table.bridge.sequence.state],
        signal="white" if white else "red" if red else "dark",
        house_light="on" if table.house_light.is_high else "off",
        motor=_motor(table.turntable),
        errors=tuple(status.errors()),
        is_astray=bool(status.errors_01 & registers.F_NOT_ALIGNED) and not status.is_busy,
        relays=_listed(track.number for track in tracks if track.has_power) if tracks else "",
        green_signals=_listed(track.number for track in tracks if track.signal == "green")
        if has_signals
        else "",
        interlock=interlock_words(monitor.sfr_state) if monitor and monitor.sfr_state != UNUSED else "",
    )


def _listed(numbers: Iterable[int]) -> str:
    return " and ".join(map(str, numbers)) or "none"


def _motor(turntable: Turntable) -> str:
    if not turntable.duty:
        return "off"
    return "left" if turntable.is_relay_on else "right"
