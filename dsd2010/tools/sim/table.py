"""The virtual turntable: both boards' logic, polled once a virtual millisecond."""

from collections import deque
from collections.abc import Collection

from dsd2010.buehne import events as bridge_events
from dsd2010.buehne.board import Bridge
from dsd2010.core import bridge_cells
from dsd2010.core.bridge_cells import FULL_DUTY
from dsd2010.core.counters import Counters
from dsd2010.core.dcc import RAIL_LIMIT_US
from dsd2010.core.pc_commands import BAUD
from dsd2010.core.ports import Files
from dsd2010.core.store import Store
from dsd2010.core.ticks import ticks_add
from dsd2010.core.wire import IDLE_US
from dsd2010.grube import events as pit_events
from dsd2010.grube.board import Pit
from dsd2010.tools.sim import ports
from dsd2010.tools.sim.lines import TimedLine
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.rig import Rig

_CENTRED_DEGREES = 0.1

# In the order of the signs that show them
_PIT_EVENTS = (
    *(pit_events.STOP_INPUT, pit_events.WIRE, pit_events.RAIL),
    *[pit_events.PANEL] * 5,
    *(pit_events.PC, pit_events.PC, pit_events.S88_READ),
)
_BRIDGE_EVENTS = (
    *(bridge_events.CONTACT_1, bridge_events.CONTACT_2, bridge_events.CONTACT_3),
    *(bridge_events.WIRE, bridge_events.HALL),
)


def _set_up_if_blank(files: Files) -> None:
    """Stored cells with no notes behind them stand for a centred bridge."""
    store = Store(files, bridge_cells.TABLE, Counters())
    if store.is_blank() and not store.is_doubtful:
        store.is_unsaved = True
        store.save()


class VirtualTable(Rig):
    """`dips` are the numbers of the switches that are on. `files` stands for both boards' flash.

    With blank flash and the model at position 1, the bridge comes set up there, as if its owner had done it.
    """

    def __init__(
        self,
        turntable: Turntable | None = None,
        *,
        dips: Collection[int] = (),
        files: Files | None = None,
        first_tick: int = 0,
    ) -> None:
        super().__init__(turntable)
        self.files = files or ports.MemoryFiles()
        self.dip_switches = (ports.Switch(1 in dips), ports.Switch(2 in dips), ports.Switch(3 in dips))
        self.hand_direction = ports.Switch()
        self.hand_contact = ports.Switch()
        self.emergency_stop = ports.Switch()
        self.learn_button = ports.Switch()
        self.polarity_relay = ports.OutputPin()
        self.leds = (ports.OutputPin(), ports.OutputPin(), ports.OutputPin())
        self.feedback = ports.FeedbackPort()
        self.s88 = ports.S88Port()
        self.usb_out: deque[int] = deque(maxlen=4096)
        self.usb = ports.UsbPort(self.usb_out.append)
        self.signal_white = ports.Lamp()
        self.signal_red = ports.Lamp()
        self.house_light = ports.OutputPin()
        self.flash_light = ports.OutputPin()
        self.sound = ports.SusiPort()
        clock = self._clock_us
        self.contacts = (ports.ContactPin(clock), ports.ContactPin(clock), ports.ContactPin(clock))
        self.pit_wire = TimedLine(IDLE_US, self._clock_us)
        self.bridge_wire = TimedLine(IDLE_US, self._clock_us)
        self._rail = TimedLine(RAIL_LIMIT_US, self._clock_us)
        self._is_rail_low = False
        self._serial = ports.SerialPort(self._hear_serial)
        self._spare_lines = ports.SparePorts(self._serial, self.rs232, self.om32, self.sfr)
        self._ticks = first_tick
        if self.turntable.position == 1 and abs(self.turntable.degrees_from_mark) < _CENTRED_DEGREES:
            _set_up_if_blank(self.files)
        self.restart_pit()
        self.restart_bridge()

    def restart_pit(self) -> None:
        """Cut the pit's power and bring it back."""
        self._rail.forget()
        self.pit_wire.forget()
        self._serial.received.clear()
        self._spare_lines.set_pc_baud(BAUD)
        for led in self.leds:
            led.value(0)
        self.pit = Pit(
            rail=self._rail,
            wire_in=self.pit_wire,
            wire_out=ports.Player(lambda levels: self._play(levels, self.pit_wire, self.bridge_wire)),
            serial=self._serial,
            usb=self.usb,
            dip_switches=self.dip_switches,
            hand_direction=self.hand_direction,
            hand_contact=self.hand_contact,
            emergency_stop=self.emergency_stop,
            learn_button=self.learn_button,
            polarity_relay=self.polarity_relay,
            leds=self.leds,
            feedback=self.feedback,
            s88=self.s88,
            spare_lines=self._spare_lines,
            files=self.files,
            lookout=ports.Lookout(_PIT_EVENTS, self._pit_signs, self._clock_us),
        )

    def restart_bridge(self) -> None:
        """Cut the bridge's power and bring it back."""
        table = self.turntable
        table.duty = self.signal_white.brightness = self.signal_red.brightness = 0.0
        table.is_relay_on = table.is_sensor_lit = False
        self.flash_light.value(0)
        for contact in self.contacts:
            contact.pull(False)
            contact.closed_time()
        self.bridge_wire.forget()
        self.bridge = Bridge(
            wire_in=self.bridge_wire,
            wire_out=ports.Player(lambda levels: self._play(levels, self.bridge_wire, self.pit_wire)),
            motor=ports.Stage(self._power_motor),
            direction_relay=ports.OutputPin(table.switch_relay),
            current=ports.Voltage(table.sense_volts),
            sensor=ports.Voltage(table.sensor_volts),
            sensor_led=ports.OutputPin(lambda is_lit: setattr(table, "is_sensor_lit", is_lit)),
            hall=ports.LowWhile(lambda: table.is_over_magnet),
            contacts=self.contacts,
            signal_white=self.signal_white,
            signal_red=self.signal_red,
            house_light=self.house_light,
            flash_light=self.flash_light,
            sound=self.sound,
            files=self.files,
            lookout=ports.Lookout(_BRIDGE_EVENTS, self._bridge_signs, self._clock_us),
        )

    def shut_down(self) -> None:
        self.pit.shut_down()
        self.bridge.shut_down()

    def _pit_signs(self) -> tuple[object, ...]:
        dip_1, dip_2, dip_3 = self.dip_switches
        return (
            self.emergency_stop.value(),
            self.pit_wire.levels_ended(),
            self._rail.levels_ended(),
            dip_1.value(),
            dip_2.value(),
            dip_3.value(),
            self.hand_contact.value(),
            self.learn_button.value(),
            len(self._serial.received),
            len(self.usb.received),
            self.s88.pulses,
        )

    def _bridge_signs(self) -> tuple[object, ...]:
        first, second, third = self.contacts
        return (
            first.all_low_us(),
            second.all_low_us(),
            third.all_low_us(),
            self.bridge_wire.levels_ended(),
            self.turntable.is_over_magnet,
        )

    def _power_motor(self, duty: int) -> None:
        self.turntable.duty = duty / FULL_DUTY

    def _play(self, levels: list[int], near_end: TimedLine, far_end: TimedLine) -> None:
        near_end.play(levels)
        if not self.is_wire_cut:
            far_end.play(levels)

    def _deliver_serial(self, byte: int) -> None:
        self._serial.received.append(byte)

    def _deliver_sfr(self, byte: int) -> None:
        self._spare_lines.sfr_port.received.append(byte)

    def _toggle_rail(self, at_us: int) -> None:
        self._is_rail_low = not self._is_rail_low
        self._rail.pull(at_us, self._is_rail_low)

    def _run_millisecond(self) -> None:
        self.pit.poll(self._ticks)
        self.bridge.poll(self._ticks)
        self.turntable.advance(0.001)
        self._ticks = ticks_add(self._ticks, 1)
