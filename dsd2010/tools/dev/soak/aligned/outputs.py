"""Each output that can say "ready", read from outside as its user would."""

from collections.abc import Callable
from dataclasses import dataclass

from dsd2010.core import dtc, feedback, pit_cells
from dsd2010.core.registers import F_DONE, F_NOT_ALIGNED, F_TURN_ACTIVE
from dsd2010.tools.dev.soak.aligned import times
from dsd2010.tools.dev.soak.aligned.reports import DtcEvents, Infos
from dsd2010.tools.dev.soak.aligned.setup import SFR_THROTTLE
from dsd2010.tools.dev.soak.aligned.table import NEVER, AlignedTable
from dsd2010.tools.neighbours.om32.depot import Depot
from dsd2010.tools.neighbours.sfr.virtual_controller import VirtualController
from dsd2010.tools.sim.panel import VirtualPanel

# A claim is a position, or one of these.
NO_CLAIM = 0
ANY_TRACK = -1  # the output names none
NONSENSE = -2  # ready at position 0, or at two tracks

_DIGITS = b"\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f"
_PLAIN_NUMBERS = {(_DIGITS[at // 10] if at > 9 else 0, _DIGITS[at % 10]): at for at in range(1, 64)}
_BLINK_MS = 300  # an LED that has been dark for longer does not blink
_MODULE_ACTS_MS = 6  # after its last byte


@dataclass(frozen=True)
class Output:
    name: str
    read: Callable[[], int]
    line_ms: int  # from the pit to the user
    is_on_bridge: bool = False  # it needs no wire and no pit
    holds_moves: bool = False  # the motor must wait for it
    is_bridge_flag: bool = False  # the pit only passes it on
    is_torn: bool = False  # its flag and the position come in different infos
    outlasts_pit: bool = False  # a pit without power cannot take it back
    is_lasting: bool = True  # it says "ready" for as long as the bridge is


class Outputs:
    """Plugs the neighbours in. `all` has those outputs that the table's setup has."""

    def __init__(self, table: AlignedTable) -> None:
        self._table = table
        setup = table.setup
        self.usb, self.rs232, self.dtc = Infos(), Infos(), DtcEvents()
        self.panel = VirtualPanel(table) if setup.partner == "display board" else None
        self.throttle = None
        self._s88 = bytes(feedback.LENGTH)
        self._warned_at = self._moving_at = self._om32_heard_at = NEVER
        self._powered = self._green = NO_CLAIM
        self._levels: list[list[float]] = []
        self._had_limit = True
        table.on_pit_cut += [self.usb.forget, self.rs232.forget, self.dtc.forget]
        self.all = [
            Output("white signals", self._white, 0, is_on_bridge=True, holds_moves=True),
            *self._feedback_outputs("S88", lambda: self._s88),
            *self._feedback_outputs("feedback output", lambda: table.feedback.data),
            *self._report_outputs("USB", self.usb, times.USB_MS),
        ]
        if setup.partner == "DTC":
            table.rs232.listeners.append(self.dtc.hear)
            self.all.append(Output("DTC", self._dtc_state, times.DTC_MS))
        else:
            table.rs232.listeners.append(self.rs232.hear)
            self.all += self._report_outputs("RS232", self.rs232, times.RS232_MS)
        if self.panel:
            self.all.append(Output("display board", self._digits, times.DISPLAY_MS))
        if setup.relays:
            self._plug_in_om32()
        if setup.has_sfr:
            controller = VirtualController()
            controller.join(table)
            self.throttle = controller.throttles[SFR_THROTTLE]
            self.all.append(
                Output("SFR limit", self._limit, times.SFR_MS, holds_moves=True, is_lasting=False)
            )
        table.devices.append(self._run_millisecond)

    def not_ready_at(self, position: int) -> list[str]:
        """The names of the outputs that do not say "ready" there."""
        names = [
            each.name for each in self.all if each.is_lasting and each.read() not in (position, ANY_TRACK)
        ]
        return names + (["SFR limit"] if self.throttle and not self.throttle.limit else [])

    def _run_millisecond(self) -> None:
        table = self._table
        while table.usb_out:
            self.usb.hear(table.usb_out.popleft())
        self._s88 = table.s88.load()
        table.s88.reset()
        if table.now_ms - self._om32_heard_at <= _MODULE_ACTS_MS:
            self._read_modules()

    def _white(self) -> int:
        return ANY_TRACK if self._table.signal_white.brightness else NO_CLAIM

    def _feedback_outputs(self, name: str, four_bytes: Callable[[], bytes]) -> list[Output]:
        table = self._table

        def position() -> int:
            tens, ones = divmod(four_bytes()[feedback.POSITION], 16)
            return 10 * tens + ones

        def is_driven() -> bool:
            """The virtual ports keep the bytes of a pit that has lost its power."""
            return table.now_ms - table.pit_off_at > times.FEEDBACK_MS

        def ready() -> int:
            is_ready = not four_bytes()[feedback.STATUS] & F_TURN_ACTIVE and is_driven()
            return (position() or NONSENSE) if is_ready else NO_CLAIM

        def done() -> int:
            is_done = four_bytes()[feedback.STATUS] & F_DONE and is_driven()
            return (position() or ANY_TRACK) if is_done else NO_CLAIM

        return [
            Output(name, ready, times.FEEDBACK_MS),
            Output(f"F_DONE on {name}", done, times.FEEDBACK_MS, is_bridge_flag=True, is_lasting=False),
        ]

    def _report_outputs(self, name: str, infos: Infos, line_ms: int) -> list[Output]:
        def ready() -> int:
            return NO_CLAIM if infos.errors_01 & F_NOT_ALIGNED else infos.position or ANY_TRACK

        def done() -> int:
            return (infos.position or ANY_TRACK) if infos.flags_02 & F_DONE else NO_CLAIM

        return [
            Output(name, ready, line_ms),
            Output(f"F_DONE on {name}", done, line_ms, is_torn=True, is_bridge_flag=True, is_lasting=False),
        ]

    def _dtc_state(self) -> int:
        return (self.dtc.position or NONSENSE) if self.dtc.state == dtc.AT_REST else NO_CLAIM

    def _digits(self) -> int:
        """A plain number on the right, with no sign of a move or a fault for as long as a blink takes."""
        assert self.panel
        now = self._table.now_ms
        leds = self.panel.leds
        _, _, tens, ones = self.panel.segments
        number = _PLAIN_NUMBERS.get((tens, ones), NO_CLAIM)
        if not number or leds["left"] or leds["right"] or leds["fault"]:
            self._warned_at = now
        return number if now - self._warned_at >= _BLINK_MS else NO_CLAIM

    def _plug_in_om32(self) -> None:
        table = self._table
        cells = bytearray(pit_cells.TABLE.defaults)
        for address, value in table.setup.pit_backup.items():
            cells[address] = value
        self._depot = Depot(table, cells)
        table.om32.listeners.append(lambda _: setattr(self, "_om32_heard_at", table.now_ms))
        reads = {"green signals": lambda: self._green, "track relays": lambda: self._powered}
        if table.setup.relays == pit_cells.RELAYS_BY_DTC:
            reads["track relays"] = self._relay_of_pc
        for name, read in reads.items():
            self.all.append(Output(name, read, times.OM32_MS, holds_moves=True, outlasts_pit=True))

    def _read_modules(self) -> None:
        levels = [board.levels for board in self._depot.boards.values()]
        if levels != self._levels:
            self._levels = levels
            tracks = self._depot.tracks()
            self._powered = _claim_of([each.number for each in tracks if each.has_power])
            self._green = _claim_of([each.number for each in tracks if each.signal in ("green", "both")])

    def _relay_of_pc(self) -> int:
        """The PC chooses its number, and alone decides on it during a move."""
        table = self._table
        is_turning = self.dtc.state in (dtc.TURNING_LEFT, dtc.TURNING_RIGHT) or not table.model.is_at_rest
        if is_turning or self.usb.is_busy or table.now_ms == table.pit_off_at:
            self._moving_at = table.now_ms
        lag_ms = times.OM32_MS + (times.SILENCE_MS if table.pit_off_at >= self._moving_at else 0)
        return ANY_TRACK if self._powered and table.now_ms - self._moving_at > lag_ms else NO_CLAIM

    def _limit(self) -> int:
        """The limit says "ready" as it is given back, and when it is there although the motor runs."""
        assert self.throttle
        had_limit, self._had_limit = self._had_limit, self.throttle.limit > 0
        return ANY_TRACK if self._had_limit and (self._table.model.duty or not had_limit) else NO_CLAIM


def _claim_of(tracks: list[int]) -> int:
    return NONSENSE if len(tracks) > 1 else tracks[0] if tracks else NO_CLAIM
