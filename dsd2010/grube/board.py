"""The pit's logic, put together."""

from dsd2010.core import pit_cells, ports
from dsd2010.core.button import Button
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.compat import const
from dsd2010.core.counters import Counters
from dsd2010.core.pit_cells import LEARN, ON
from dsd2010.core.registers import F_CONTACTS
from dsd2010.core.restarts import POWER_ON
from dsd2010.core.store import Store
from dsd2010.core.ticks import ticks_diff
from dsd2010.core.wire import WireEnd
from dsd2010.grube.feedback.feedback_output import FeedbackOutput
from dsd2010.grube.feedback.view import View
from dsd2010.grube.link.bridge_link import BridgeLink
from dsd2010.grube.link.bridge_registers import BridgeRegisters
from dsd2010.grube.link.bridge_status import BridgeStatus
from dsd2010.grube.link.cell_access import RS232, USB, CellAccess
from dsd2010.grube.moves.alignment import Alignment
from dsd2010.grube.moves.bridge_check import BridgeCheck
from dsd2010.grube.moves.control import Control
from dsd2010.grube.moves.flags import Flags
from dsd2010.grube.moves.site import Site
from dsd2010.grube.neighbours.adapters import Neighbours
from dsd2010.grube.panel.hand_switch import HandSwitch
from dsd2010.grube.panel.learn_key import LearnKey
from dsd2010.grube.panel.leds import Leds
from dsd2010.grube.pc.pc_input import PcInput
from dsd2010.grube.pc.pc_output import INFO_MS, PcOutput, Reports
from dsd2010.grube.pc.senders import Senders
from dsd2010.grube.pc.usb_line import UsbLine
from dsd2010.grube.rail.rail_input import RailInput

# A fast frame that cannot wait, and how many chores give way to it
_ARRIVING = const(1)
_LEAVING = const(2)
_MOST_CHORES_PUT_OFF = const(3)


class Pit:
    def __init__(
        self,
        *,
        rail: ports.LevelSource,
        wire_in: ports.LevelSource,
        wire_out: ports.LevelSink,
        serial: ports.Serial,
        usb: ports.Console,
        dip_switches: "tuple[ports.Input, ports.Input, ports.Input]",
        hand_direction: ports.Input,
        hand_contact: ports.Input,
        emergency_stop: ports.Input,
        learn_button: ports.Input,
        polarity_relay: ports.Output,
        leds: "tuple[ports.Output, ports.Output, ports.Output]",
        feedback: ports.FeedbackLine,
        s88: ports.S88Register,
        files: ports.Files,
        spare_lines: "ports.SpareLines | None" = None,
        restart_cause: int = POWER_ON,
    ) -> None:
        self.counters = counters = Counters()
        self._store = store = Store(files, pit_cells.TABLE, counters)
        cells = store.cells
        if cells[LEARN] == ON:
            store.write(LEARN, UNUSED)  # or any turnout could take the address, days later
        bridge = BridgeStatus(counters)
        cell_access = CellAccess(store, counters, restart_cause)
        told = BridgeRegisters(cell_access)
        end = WireEnd(wire_in, wire_out, True, counters)
        self.link = BridgeLink(end, told, bridge, cell_access, cells, counters)
        flags = Flags(dip_switches, polarity_relay, bridge, store)
        self._control = control = Control(told, bridge, flags, cells, counters)
        view = View(control, bridge, cells, counters)
        self._rail = RailInput(rail, control, cell_access, store, counters)
        self._senders = senders = Senders(control)
        self._rs232_in = PcInput(serial, RS232, control, cell_access, cells, counters, senders)
        self._rs232_out = PcOutput(serial, Reports(view, self._rs232_in, cell_access.for_port[RS232]), True)
        usb_line = UsbLine(usb)
        self._usb_in = PcInput(usb_line, USB, control, cell_access, cells, counters, senders)
        self._usb_out = PcOutput(usb_line, Reports(view, self._usb_in, cell_access.for_port[USB]), False)
        self._hand_switch = HandSwitch(hand_direction, hand_contact, control, bridge, cells)
        self._emergency_stop = emergency_stop.value
        self._leds = Leds(leds, control, bridge, cells)
        self._feedback = FeedbackOutput(feedback, s88, view, cells)
        button = Button(learn_button)
        site = Site(control, bridge, cell_access, store, counters, button)
        self._learn_key = LearnKey(button, site)
        self._bridge_check = BridgeCheck(site)
        self._alignment = Alignment(site)
        self._neighbours = Neighbours(site, spare_lines)
        self._neighbours.follow_settings()
        self._is_changing_over = False
        self._registers = told
        self._bridge = bridge
        # Bound beforehand, as each call by name costs 5 µs more
        self._may_have_levels = end.may_have_levels
        self._poll_rail = self._rail.poll
        self._is_busy = False  # with a fast exchange
        self._pressure = 0
        self._chores_to_put_off = 0
        self._shown_flags = 0
        self._turn = 0

    def poll(self, now: int) -> bool:
        """A call costs 12 µs and a look at an input several of them, so the chores take turns."""
        rs232 = self._rs232_out
        if not (0 < ticks_diff(rs232.due_at, now) <= INFO_MS or self._neighbours.has_rs232):
            rs232.poll(now)  # first, to keep its pauses even
        if self._chores_to_put_off:
            self._chores_to_put_off -= 1
            return self.hurry(now)
        self._turn = turn = self._turn + 1 & 15
        if not turn & 1:
            if turn & 2:
                self._poll_outputs(turn, now)
                return self._is_busy and self.hurry(now)
            self._poll_rail(now)
            return (self._is_busy or self._registers.is_outdated) and self.hurry(now)
        if turn & 2:
            if not (self._do_chore(turn, now) and self.link.is_fast):
                return False
        elif turn == 1 or not self.link.is_fast:
            return self.hurry(now)
        # A fast frame lasts 2 ms, so every other look is soon enough to meet its end.
        is_due = self._is_busy or self._may_have_levels() or self._registers.is_outdated
        return self.hurry(now) if is_due or self._emergency_stop() == self._control.is_blocked else False

    def hurry(self, now: int) -> bool:
        """Talk to the bridge. True while a fast frame is about to arrive or to go out."""
        link = self.link
        self._heed_emergency_stop()
        is_free = link.is_free(now)
        control = self._control
        changes = self._bridge.flags ^ self._shown_flags
        self._shown_flags = self._bridge.flags
        # The contacts do not wait for the rest.
        if changes & F_CONTACTS and self._feedback.update_contacts():
            self._usb_out.hasten(now)
        if is_free and self._registers.halts_due and link.is_fast:
            link.send_next(now)  # the emergency stop does not wait for the registers, which saves 1 ms
            control.update(now)
        elif is_free:
            self._bridge_check.poll(now)
            control.update(now)
            self._heed_emergency_stop()  # again, or it would have to wait for a whole exchange
            link.send_next(now)
        if is_free or changes & ~F_CONTACTS:
            control.is_aligned = self._alignment.holds(control.may_be_moving())
            if not link.is_deferring and self._feedback.update():  # or else after that exchange
                self._usb_out.hasten(now)
        pressure = _ARRIVING if link.is_arriving() else _LEAVING if link.is_deferring else 0
        if pressure != self._pressure:
            self._pressure = pressure
            self._chores_to_put_off = _MOST_CHORES_PUT_OFF if pressure else 0
        self._is_busy = pressure != 0 or (link.is_fast and (link.is_waiting or link.is_claimed))
        return pressure != 0

    def halt_bridge(self) -> None:
        """For a loop that has failed. A move that is only being prepared may be waiting for a flash write."""
        control = self._control
        if (
            self._bridge.is_active()
            or control.is_halting()
            or (control.may_be_moving() and not control.is_preparing())
        ):
            self.link.send_halt()
            control.halt()

    def shut_down(self) -> None:
        self._store.save()

    def _poll_outputs(self, turn: int, now: int) -> None:
        if not 0 < ticks_diff(self._usb_out.due_at, now) <= INFO_MS:
            self._usb_out.poll(now)
        if turn & 4:
            self._feedback.poll()
        else:
            for adapter in self._neighbours.adapters:
                adapter.poll(now)

    def _do_chore(self, turn: int, now: int) -> bool:
        """False if `now` may be long past."""
        if turn & 4:
            if not self._neighbours.has_rs232:
                self._rs232_in.poll(now)
            self._usb_in.poll(now)
            if self._senders.is_any_held:
                self._senders.watch(RS232, self._rs232_in.heard_at, now, now)
                self._senders.watch(USB, self._usb_in.heard_at, self._usb_out.read_at, now)
        elif turn & 8:
            self._poll_panel(now)
        elif (self._store.is_unsaved or self._is_changing_over) and not self._control.may_be_moving():
            self._follow_cells(now)
            return False
        return True

    def _follow_cells(self, now: int) -> None:
        """Only once the cells have settled, so that the PC has read them back at the old baud rate."""
        if self._store.is_unsaved:
            self._is_changing_over = self._store.save_when_settled(now) or self._is_changing_over
        if self._is_changing_over:
            self._is_changing_over = not self._neighbours.follow_settings()

    def _heed_emergency_stop(self) -> None:
        control = self._control
        is_blocked = not self._emergency_stop()
        if is_blocked and (not control.is_blocked or (control.may_be_moving() and not control.is_halting())):
            control.halt()
        control.is_blocked = is_blocked

    def _poll_panel(self, now: int) -> None:
        self._hand_switch.poll(now)
        self._leds.poll(now)
        self._learn_key.poll(now)
        if self._control.flags.read_dips():
            self._registers.is_outdated = True
