"""A turntable, commanded over the pit's PC protocol."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Self

from dsd2010.core import bridge_cells, pc_commands, pit_cells, registers
from dsd2010.tools.client import route
from dsd2010.tools.client.beat import Beat
from dsd2010.tools.client.cells import CellLine, Progress
from dsd2010.tools.client.port import PitPort, SerialPit
from dsd2010.tools.client.state import (
    ALIGNING_REMEDY,
    Heard,
    State,
    faults,
    heard_from,
    in_words,
    is_flash_kept,
    state_of,
)
from dsd2010.tools.client.status import VERSION_CELL
from dsd2010.tools.errors import LinkError, TableError, UserError

STOP_COMMAND = pc_commands.encode(pc_commands.SET_FLAGS_01, 0, registers.F_TURN_GO)

# The pit's cells that say what its reports mean
_OPTIONS = (
    VERSION_CELL,
    pit_cells.PG1,
    pit_cells.ZERO_BASED,
    pit_cells.AP,
    pit_cells.DBG,
    pit_cells.DBG2,
    pit_cells.SF3,
)
_CALLS = registers.F_HORN | registers.F_HUPE
_REPORT_S = 3.0
_SETTLE_S = 0.4  # until position and errors have followed the flags, on the documented wire too
_LONGEST_MOVE_S = 1200.0
_TARGET_TRIES = 3
_MAGNET = 1  # its position
_BUSY = "The bridge is moving. Try again when it stands."


class Client:
    """For one thread at a time. Reports are taken in only while one of its methods runs."""

    def __init__(self, port: PitPort) -> None:
        self.port = port
        self.status = port.status
        self._options: dict[int, int] = {}
        self._flags_03 = 0
        self._is_driving = False
        self._target: int | None = None
        self._beat = Beat(port.status)

    @property
    def is_holding(self) -> bool:
        """This client has switched on direct drive, the horn or the hooter."""
        return self._is_driving or bool(self._flags_03 & _CALLS)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends this client's direct drive, horn and hooter. A move goes on."""
        with suppress(LinkError):
            if self._is_driving:
                self.stop_driving()
            if calls := self._flags_03 & _CALLS:
                self._switch(calls, False)
        if isinstance(self.port, SerialPit):
            self.port.close()

    def state(self) -> State:
        """As it is now; this takes about a quarter of a second."""
        self.refresh()
        return self.snapshot()

    def snapshot(self) -> State:
        """As the last reports had it. For a live view, call `run` and this in turn."""
        if not self._options:
            self.refresh()
        return state_of(self.status, self._options, self._flags_03)

    def run(self, seconds: float) -> None:
        """Take in the reports for this long. On a `Rig` it lets the time pass."""
        if not self.is_holding:
            self.port.run(seconds)
            return
        with suppress(TimeoutError):
            self._run_until(lambda: False, seconds)

    def keep_alive(self) -> None:
        """Ties the direct drive, horn and hooter that are on to this program.

        They then end once it has sent nothing for 1 s. So call this again in time, or wait in `run`.
        """
        self.send(pc_commands.READ_PIT_CELL, pit_cells.STOPPED)

    def refresh(self) -> None:
        """Read the cells that say what the reports mean, and then a whole report."""
        self.status.undoes_options = True
        self._options = self.read_cells(_OPTIONS, of_pit=True)
        self._flags_03 &= ~registers.F_FLASH
        self._flags_03 |= registers.F_FLASH if is_flash_kept(self._options[pit_cells.SF3]) else 0
        self._await_report()

    def goto(
        self, position: int, *, end: str = "house", direction: str | None = None, wait: bool = True
    ) -> int:
        """Bring the "house" end, the "far" end or "either" to `position`; the shortest way by default.

        Like `step` and `turn`, it returns the house end's target. Unlike them, it also moves a lost
        bridge that can find its Hall magnet; the way then counts from there.
        """
        start, count = self._ready(may_home=True)
        return self._move(*route.route(start, position, count, end, direction), wait)

    def step(self, direction: str = "right", *, wait: bool = True) -> int:
        sign = route.sign_of(direction)
        start, count = self._ready()
        return self._move(registers.stepped(start, sign, count), sign, wait)

    def turn(self, direction: str = "right", *, wait: bool = True) -> int:
        """Half a turn."""
        sign = route.sign_of(direction)
        start, count = self._ready()
        return self._move(route.opposite(start, count), sign, wait)

    def wait(self, timeout_s: float = _LONGEST_MOVE_S) -> None:
        """Until the bridge stands. TableError unless this client's move has left it aligned at its target."""
        self._await_rest(timeout_s)
        target, self._target = self._target, None
        if target is None or (self.status.is_aligned and self.status.position == target):
            return  # even if the pit has refused somebody else's command meanwhile
        if errors := self._errors():
            raise TableError(errors)
        if self.status.position != target:
            raise TableError(f"The bridge was stopped at position {self.status.position}, short of {target}.")
        if self.status.can_tell_alignment:
            remedy = "Another command has moved it on." if self.status.is_busy else ALIGNING_REMEDY
            raise TableError(f"The bridge is not aligned at position {target}. {remedy}")

    def stop(self, *, wait: bool = True) -> None:
        """Direct drive ends at once, a move at the next position. Without `wait` it only sends."""
        self.port.send_serial(STOP_COMMAND)
        self._is_driving = False
        self._target = None
        if wait:
            self.refresh()
            self.port.send_serial(STOP_COMMAND)  # now the pit is known to listen
            self._await_rest(_LONGEST_MOVE_S)

    def light(self, is_on: bool) -> None:
        """The house light. Like the other switches and `drive`, it only sends."""
        self.send(pc_commands.SET_FLAGS_01, registers.F_LIGHT_ON if is_on else 0, registers.F_LIGHT_ON)

    def flash_light(self, is_on: bool) -> None:
        self._switch(registers.F_FLASH, is_on)

    def sound(self, is_on: bool) -> None:
        self._switch(registers.F_SOUND, is_on)

    def horn(self, is_on: bool) -> None:
        self._switch(registers.F_HORN, is_on)

    def hooter(self, is_on: bool) -> None:
        self._switch(registers.F_HUPE, is_on)

    def drive(self, power: int, direction: str, *, load_control: bool = False) -> None:
        """Direct drive at `power` 127ths, until `stop_driving`, `stop` or `close`, and for 30 s at most."""
        if type(power) is not int or not 0 <= power <= bridge_cells.FULL_DUTY:
            raise UserError(f"The power is a whole number from 0 to {bridge_cells.FULL_DUTY}, not {power!r}.")
        options = pc_commands.DIRECT_RUN | (pc_commands.DIRECT_LOAD_CONTROL if load_control else 0)
        options |= pc_commands.DIRECT_LEFT if route.sign_of(direction) == registers.LEFT else 0
        self._is_driving = True
        self.send(pc_commands.DIRECT_DRIVE, power, options)

    def stop_driving(self) -> None:
        """Unlike `stop`, it leaves a move alone."""
        self.send(pc_commands.DIRECT_DRIVE, 0, 0)
        self._is_driving = False

    def set_position(self, position: int) -> None:
        """Tell the bridge the track nearest to its house end. It does not move, or become aligned."""
        self.refresh()
        route.check_position(position, self.position_count())
        self.check_at_rest()
        self.write_cells({bridge_cells.PP: position - 1})
        self.run(_SETTLE_S)

    def position_count(self) -> int:
        if count := self.snapshot()["position_count"]:
            return count
        raise TableError(
            f"DIP 1 is on, but the pit's cell AP holds {self._options[pit_cells.AP]}. "
            "Set it to the number of positions."
        )

    def check_at_rest(self) -> None:
        if self.snapshot()["is_busy"]:
            raise TableError(_BUSY)

    def last_heard(self) -> Heard | None:
        """The last accessory command on the rail, for whichever decoder."""

        def read() -> int:
            high, low = self.read_cells((pit_cells.HEARD_HIGH, pit_cells.HEARD_LOW), of_pit=True).values()
            return high << 8 | low

        value = read()
        while (again := read()) != value:  # a key between the two cells would mix two addresses
            value = again
        return heard_from(value)

    def read_cells(
        self, addresses: Iterable[int], *, of_pit: bool = False, progress: Progress | None = None
    ) -> dict[int, int]:
        return CellLine(self.port, of_pit=of_pit).read(addresses, progress)

    def write_cells(
        self, values: Mapping[int, int], *, of_pit: bool = False, progress: Progress | None = None
    ) -> None:
        """Each is read back. No range is checked: `dsd2010.tools.settings` does that."""
        CellLine(self.port, of_pit=of_pit).write(values, progress)
        if of_pit:
            self._options |= {address: values[address] for address in values.keys() & self._options.keys()}

    def send(self, kind: int, first: int, second: int = 0) -> None:
        """One command of `pc_commands`, as it is."""
        self.port.send_serial(pc_commands.encode(kind, first, second))

    def _switch(self, flags: int, is_on: bool) -> None:
        self.send(pc_commands.SET_FLAGS_03, flags if is_on else 0, flags)
        self._flags_03 = self._flags_03 | flags if is_on else self._flags_03 & ~flags

    def _ready(self, *, may_home: bool = False) -> tuple[int, int]:
        """The position and the number of positions, if a move can start."""
        state = self.state()
        self.check_at_rest()
        count = self.position_count()
        if may_home and state["can_home"]:
            return _MAGNET, count
        if not state["is_position_known"]:
            raise TableError(self._errors() or "The pit has not heard from the bridge yet. Try again.")
        return self.status.position, count

    def _move(self, target: int, sign: int, wait: bool) -> int:
        flags = registers.F_TURN_GO | (registers.F_TURN_DIR if sign == registers.LEFT else 0)
        self._set_target(target)
        self.send(pc_commands.SET_FLAGS_01, flags, registers.F_TURN_GO | registers.F_TURN_DIR)
        self.read_cells([pit_cells.AP], of_pit=True)  # its answer comes after the flags that GO has changed
        self._await_report()
        if self.status.is_busy and self.status.target != target:
            raise TableError("Another command came first: the bridge is on its way elsewhere.")
        state = self.snapshot()
        is_settled = state["is_aligned"] if state["can_tell_alignment"] else state["is_position_known"]
        if not (state["is_busy"] or (is_settled and state["position"] == target)):
            raise TableError(
                f"The move did not start. Check the emergency-stop input. {self._errors()}".rstrip()
            )
        self._target = target
        if wait:
            self.wait()
        return target

    def _set_target(self, target: int) -> None:
        """The line has no checksum, and a GO after a lost or garbled target would go somewhere else."""
        for _ in range(_TARGET_TRIES):
            self.send(pc_commands.SET_TARGET, self.status.as_sent(target))
            self._await_report()
            self.check_at_rest()
            if self.status.target == target:
                return
        raise LinkError(f"The pit does not take the target {target}, so nothing was started. Check the line.")

    def _await_rest(self, timeout_s: float) -> None:
        if isinstance(self.port, SerialPit):
            self.port.skip_to_now()  # an old report may tell of an alignment that is gone
        try:
            self._run_until(lambda: not self.status.is_busy, timeout_s)
        except TimeoutError:
            raise TableError(f"The bridge is still moving after {timeout_s:g} s.") from None
        self.run(_SETTLE_S)

    def _run_until(self, condition: Callable[[], object], timeout_s: float) -> None:
        """The pit ends a horn whose port stays silent. Any command prevents that, so ask a harmless one."""

        def is_over() -> object:
            if self.is_holding and self._beat.is_due():
                self.send(pc_commands.READ_PIT_CELL, VERSION_CELL)
            return condition()

        self.port.run_until(is_over, timeout_s)

    def _await_report(self) -> None:
        whole = self.status.cycles + 2  # the first may have begun already
        try:
            self.port.run_until(lambda: self.status.cycles >= whole, _REPORT_S)
        except TimeoutError:
            raise LinkError("The pit's reports have stopped.") from None

    def _errors(self) -> str:
        return " ".join(f"The table reports {in_words(fault)}" for fault in faults(self.status))
