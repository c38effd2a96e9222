"""What happens in each trace."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from dsd2010.core import accessory, bridge_cells, pc_commands, pit_cells
from dsd2010.tools.station import waveforms
from dsd2010.tools.station.words import MOTOROLA_PAUSE_US, MOTOROLA_TWIN_PAUSE_US, dcc_packet

if TYPE_CHECKING:  # the help lists the scenarios even where the emulator is not installed
    from dsd2010.tools.trace.recording import Recording

_LIGHT_ON = accessory.command(225, accessory.ON | accessory.GREEN)
_STEP_RIGHT = accessory.command(226, accessory.ON)
_DIRECTION_LEFT = accessory.command(228, accessory.ON | accessory.GREEN)
_TRACK_23 = accessory.command(240, accessory.ON)
_DCC_IDLE = waveforms.dcc_levels(bytes.fromhex("FF 00 FF"))
_VOLUME = 100
_FEEDBACK_FRAME_S = 0.4


@dataclass(frozen=True)
class Scenario:
    summary: str
    play: Callable[["Recording"], None]
    seconds: float  # emulated, and only for the progress bar
    pit_cells: Mapping[int, int] = field(default_factory=dict)
    bridge_cells: Mapping[int, int] | None = None
    dips: Collection[int] = ()


def _dcc(command: int) -> list[int]:
    return waveforms.dcc_levels(dcc_packet(command))


def _motorola(command: int) -> list[int]:
    return waveforms.motorola_levels(command, MOTOROLA_TWIN_PAUSE_US, MOTOROLA_PAUSE_US)


def _move_by_dcc(bench: "Recording") -> None:
    status = bench.status
    bench.wait_for("both boards to start", lambda: status.position)
    bench.rail_filler = _DCC_IDLE
    bench.send_serial(pc_commands.encode(pc_commands.WRITE_BRIDGE_CELL, bridge_cells.VOL, _VOLUME))
    bench.send_serial(pc_commands.encode(pc_commands.READ_BRIDGE_CELL, bridge_cells.VOL))
    bench.wait_for("the cell's value", lambda: status.bridge_cells)
    for command in (_LIGHT_ON, _DIRECTION_LEFT, _TRACK_23):
        bench.send_rail(_dcc(command) * 2)
    bench.wait_for("the move to end", lambda: status.is_done and status.position == 47)
    bench.wait(2 * _FEEDBACK_FRAME_S)  # the one under way, and a whole one


def _step_by_motorola(bench: "Recording") -> None:
    status = bench.status
    bench.wait_for("both boards to start", lambda: status.position)
    bench.send_rail(_motorola(_STEP_RIGHT) * 2 + _motorola(_STEP_RIGHT & ~accessory.ON) * 2)
    bench.wait_for("the move to end", lambda: status.is_done and status.position == 2)
    bench.wait(0.05)


def _light_on_pit_alone(bench: "Recording") -> None:
    status = bench.status
    bench.wait_for("the pit to start", lambda: status.is_heard)
    bench.send_rail(_DCC_IDLE + _dcc(_LIGHT_ON) * 2 + _DCC_IDLE)
    bench.send_serial(pc_commands.encode(pc_commands.READ_PIT_CELL, pit_cells.AP))
    bench.wait_for("the light and the cell's value", lambda: status.is_light_on and status.pit_cells)
    bench.wait(0.03)


SCENARIOS = {
    "move": Scenario(
        "DCC sends the bridge two steps left: fast wire, SUSI, motor, relays, feedback, S88, RS232",
        _move_by_dcc,
        seconds=4.7,
        bridge_cells=dict.fromkeys((bridge_cells.VD, bridge_cells.T2, bridge_cells.T3), 1),
    ),
    "motorola": Scenario(
        "Motorola sends it one step right, with the wire in its documented mode",
        _step_by_motorola,
        seconds=3.0,
        pit_cells={pit_cells.FAST_WIRE: 0},
        bridge_cells={},
        dips=(2,),
    ),
    "pit": Scenario(
        "the pit alone, and short: a DCC command, RS232 both ways, S88, a call on the wire",
        _light_on_pit_alone,
        seconds=1.1,
    ),
}
