"""The move that `--demo` performs, ordered as a PC would."""

from collections.abc import Callable

from dsd2010.core import bridge_cells, pc_commands, registers
from dsd2010.core.pc_commands import encode
from dsd2010.tools.layout.monitor import Monitor
from dsd2010.tools.sim.rig import Rig

_SHARE_OF_A_TURN = 8
_CORRECTION_S = 0.5


def start_demo(rig: Rig | Monitor, warn: Callable[[str], None]) -> None:
    """Light on, and an eighth of a turn to the right from wherever the bridge stands."""
    if rig.status.errors_02 & registers.F_ERR_RESET:
        nearest = rig.turntable.position
        warn(f"The bridge did not know its position. The demo has set it to {nearest}.")
        rig.send_serial(encode(pc_commands.WRITE_BRIDGE_CELL, bridge_cells.PP, nearest - 1))
        rig.run(_CORRECTION_S)
    count = rig.turntable.positions
    target = registers.stepped(rig.status.position, max(count // _SHARE_OF_A_TURN, 1), count)
    flags = registers.F_LIGHT_ON | registers.F_TURN_GO
    rig.send_serial(encode(pc_commands.SET_TARGET, target))
    rig.send_serial(encode(pc_commands.SET_FLAGS_01, flags, flags | registers.F_TURN_DIR))
