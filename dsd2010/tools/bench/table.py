"""The emulated bench: the built boards on two chips, joined by the wire, with the model on their pins."""

import functools
from collections.abc import Collection, Mapping
from pathlib import Path

from dsd2010.buehne import pins as bridge_pins
from dsd2010.grube import pins as pit_pins
from dsd2010.tools.bench.chip import Chip
from dsd2010.tools.bench.wiring import Mechanics, UartTap, WireTap
from dsd2010.tools.sim.model.motor import PWM_PERIOD_S
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.rig import Rig

TURN_US = 100  # how long each chip runs before the other catches up
_MODEL_STEP_US = 4 * PWM_PERIOD_S * 1e6  # whole periods, so that the measured duty is steady


class EmulatedTable(Rig):
    """The files are those of each board's flash. With no `bridge_files` the pit is alone."""

    def __init__(
        self,
        image: Path,
        pit_files: Mapping[str, bytes],
        bridge_files: Mapping[str, bytes] | None,
        turntable: Turntable | None = None,
        *,
        dips: Collection[int] = (),
        slowdown: float = 1.0,
    ) -> None:
        super().__init__(turntable)
        self.pit = pit = Chip(image, pit_files, slowdown=slowdown)
        self.pit_wire = WireTap(pit, pit_pins.WIRE, TURN_US)
        for number, pin in enumerate((pit_pins.DIP_1, pit_pins.DIP_2, pit_pins.DIP_3), 1):
            if number in dips:
                pit.set_pin(pin, False)
        self._is_rail_high = True
        self._rs232 = UartTap(pit, 0, self.rs232, self._hear_serial)
        pit.set_pin(pit_pins.RS232_RX, True)
        self._sfr = UartTap(pit, 1, self.sfr, self.sfr.tell)

        self.bridge: Chip | None = None
        self.bridge_wire: WireTap | None = None
        if bridge_files is not None:
            self.bridge = Chip(image, bridge_files, slowdown=slowdown)
            self.bridge_wire = self.pit_wire.peer = WireTap(self.bridge, bridge_pins.WIRE, TURN_US)
            self.bridge_wire.peer = self.pit_wire
            Mechanics(self.bridge, self.turntable, _MODEL_STEP_US)

    def _deliver_serial(self, byte: int) -> None:
        self._rs232.feed(byte)
        self.pit.set_pin(pit_pins.RS232_RX, False)  # The emulated UART gets its bytes without a pin.
        self.pit.set_pin(pit_pins.RS232_RX, True)

    def _deliver_sfr(self, byte: int) -> None:
        self._sfr.feed(byte)

    def _toggle_rail(self, at_us: int) -> None:
        self._is_rail_high = not self._is_rail_high
        self.pit.at(at_us, functools.partial(self.pit.set_pin, pit_pins.TRACK, self._is_rail_high))

    def _run_millisecond(self) -> None:
        if not (self.bridge and self.bridge_wire):
            self.pit.run_to(self.now_us + 1000)
            return
        self.pit_wire.is_cut = self.bridge_wire.is_cut = self.is_wire_cut
        for until_us in range(self.now_us + TURN_US, self.now_us + 1001, TURN_US):
            self.pit.run_to(until_us)
            self.bridge.run_to(until_us)
