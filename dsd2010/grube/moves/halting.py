"""The emergency stop. No move is taken while any of its three states lasts, and they can overlap.

State    What begins it                    What ends it
halting  `Control.halt`                    The bridge has confirmed the stop and every register, and is idle.
blocked  The emergency-stop input closes.  The input opens. `StopInput` keeps `Control.is_blocked`.
locked   A DTC's emergency stop            The DTC's reset. Its adapter keeps `Control.is_locked`.
"""

from dsd2010.grube.link.bridge_registers import FLAGS_01, BridgeRegisters
from dsd2010.grube.link.bridge_status import BridgeStatus


def follow_halt(orders: BridgeRegisters, bridge: BridgeStatus) -> None:
    """Call while halting, after the registers have been set."""
    if not (orders.halts_due or bridge.is_silent or bridge.is_active()) and orders.is_in_step():
        orders.is_halting = False
        orders.repeat(FLAGS_01)  # a halted bridge has yet to see that GO is down
