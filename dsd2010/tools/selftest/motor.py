"""The steps that switch the direction relay and run the motor."""

from dsd2010.buehne import pins
from dsd2010.buehne.drive.current_watch import OPEN_BELOW, SHORT_FROM
from dsd2010.buehne.drive.motor import COASTING_MS, RELAY_SETTLE_MS, RUN_DOWN_MS
from dsd2010.buehne.position.position import NOTE_COUNT, Position
from dsd2010.core import bridge_cells
from dsd2010.core.bridge_cells import FULL_DUTY
from dsd2010.core.counters import STORE_NEWER, Counters
from dsd2010.core.store import Store
from dsd2010.tools.errors import UserError
from dsd2010.tools.selftest.dialogue import Dialogue
from dsd2010.tools.selftest.link import Link

RUN_MS = 1000


class BoardFiles:
    """Lets the firmware's own Store, running here, work on the board's flash."""

    def __init__(self, link: Link) -> None:
        self._link = link

    def read(self, name: str) -> bytes:
        return bytes(self._link.call("files.read", name))

    def write(self, name: str, data: bytes) -> None:
        self._link.call("files.write", name, data)


def take_over(link: Link) -> None:
    link.make("motor", "MotorProbe", pins.MOTOR, pins.DIRECTION_RELAY, pins.CURRENT, _run_down_ms(FULL_DUTY))


def switch_relay(link: Link, level: int) -> None:
    while not link.call("motor.wait_a_little"):
        pass
    link.call("motor.switch_relay", level, RELAY_SETTLE_MS)


def try_relay(link: Link, user: Dialogue) -> None:
    switch_relay(link, 1)
    user.watch(link.keep_alive)
    switch_relay(link, 0)


def try_motor(link: Link, user: Dialogue) -> None:
    for side, speed_cell in (("right", bridge_cells.V2R), ("left", bridge_cells.V2L)):
        if not user.agrees(f"Run the motor {side} at slow speed for {RUN_MS / 1000:g} s?", link.keep_alive):
            continue
        cells = _forget_position(link)
        user.say("  The bridge's position is now unknown. Set it afterwards with `dsd position`.")
        duty = min(cells[speed_cell], FULL_DUTY)
        switch_relay(link, int((side == "left") != bool(cells[bridge_cells.PB1] & bridge_cells.INV_DIR)))
        printed = link.printed_by("motor.run", duty, RUN_MS, _run_down_ms(duty), SHORT_FROM)
        currents = [int(each) for each in printed]
        user.say(f"  current, x 20 mV: {' '.join(str(each >> 8) for each in currents)}")
        if max(currents, default=0) >= SHORT_FROM:
            user.say("  Stopped: the motor or its wires are shorted.")
            return
        if max(currents, default=0) < OPEN_BELOW:
            user.say("  No current: check the motor's supply, its wires and the current sense.")


def _forget_position(link: Link) -> bytearray:
    """Before the motor runs, so that it holds even if the power fails. Returns the settings."""
    counters = Counters()
    store = Store(BoardFiles(link), bridge_cells.TABLE, counters, NOTE_COUNT)
    if counters[STORE_NEWER] or not Position(store).record_departure():
        raise UserError(
            "The motor stays off: the settings are from a newer release, so the position cannot be marked "
            "as unknown. Use that release's `dsd`."
        )
    return store.cells


def _run_down_ms(duty: int) -> int:
    return duty * COASTING_MS + RUN_DOWN_MS
