"""Reaction times. Each trial runs in a copy of the process, so all start from one undisturbed table."""

import itertools
import multiprocessing
import os
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from multiprocessing.connection import Connection

from dsd2010.buehne import pins
from dsd2010.core import fast_wire
from dsd2010.core.registers import F_RM_01, F_TURN_ACTIVE
from dsd2010.grube import pins as pit_pins
from dsd2010.grube.link.bridge_link import HEARTBEAT_MS
from dsd2010.tools.bench.chip import Chip
from dsd2010.tools.bench.scene import Scene

Times = dict[str, float]  # in µs, by what was timed

_LOOK_US = 25
_PULSE_PERIOD_US = 256
_SENSOR_CHANNEL = 0
_SAME_SAMPLE_US = 200


class Trials:
    def __init__(self) -> None:
        self._context = multiprocessing.get_context("fork")
        self._running: list[tuple[multiprocessing.process.BaseProcess, Connection]] = []
        self._times: dict[str, list[float]] = defaultdict(list)

    def start(self, trial: Callable[[], Times]) -> None:
        while len(self._running) >= (os.cpu_count() or 1):
            self._collect()
        receiver, sender = self._context.Pipe(duplex=False)
        process = self._context.Process(target=lambda: sender.send(trial()))
        process.start()
        sender.close()
        self._running.append((process, receiver))

    def finish(self) -> dict[str, list[float]]:
        while self._running:
            self._collect()
        return self._times

    def _collect(self) -> None:
        process, receiver = self._running.pop(0)
        for name, time_us in receiver.recv().items():
            self._times[name].append(time_us)
        process.join()


def around_a_heartbeat(scene: Scene, offsets_us: Iterable[int], lead_us: int = 1000) -> Iterable[int]:
    """Gives each time, counted from the pit's next frame but one, when the table is `lead_us` short of it."""
    edges: list[tuple[float, bool]] = []
    scene.pit_wire.edges = edges
    scene.run_until(lambda: len(edges) > 1, 0.2)
    scene.pit_wire.edges = None
    heartbeat_us = round(edges[0][0]) + HEARTBEAT_MS * 1000
    for offset_us in offsets_us:
        while scene.now_us + lead_us < heartbeat_us + offset_us:
            scene.run(0.001)
        yield heartbeat_us + offset_us


def contact(scene: Scene, at_us: int) -> Times:
    bridge = scene.bridge_chip
    bridge.at(at_us, lambda: bridge.set_pin(pins.CONTACT_1, False))
    s88 = scene.pit.mcu.pio[1].machines[0]  # its X is what the next load takes
    signs = {"s88": lambda: s88.x & F_RM_01, "usb": lambda: scene.usb_status.flags_02 & F_RM_01}
    if not scene.has_neighbours:
        signs["rs232"] = lambda: scene.status.flags_02 & F_RM_01
    times: Times = {}
    for name, sign in signs.items():
        _note_when(scene.pit, sign, times, name)
    scene.run_until(lambda: len(times) == len(signs), 0.2)
    return {name: time_us - at_us for name, time_us in times.items()}


def rail_command(scene: Scene, at_us: int) -> Times:
    """Until the bridge begins the frame in which it says that it is active."""
    assert scene.bridge_wire
    edges: list[tuple[float, bool]] = []
    scene.bridge_wire.edges = edges
    end_us = scene.press_track(2, at_us)
    scene.run_until(lambda: scene.usb_status.is_active, 2)
    payload = bytearray(fast_wire.PAYLOAD_BYTES)
    levels = array("H", (min(round(b[0] - a[0]), 0xFFFF) for a, b in itertools.pairwise(edges)))
    for first in range(len(levels) - fast_wire.LEVELS + 1):
        is_frame = fast_wire.decode(levels[first:], payload) == fast_wire.FROM_BRIDGE
        if is_frame and payload[fast_wire.FLAGS_02] & F_TURN_ACTIVE:
            return {"rail": edges[first][0] - end_us}
    raise AssertionError("the pit shows the bridge active, but no frame said so")


def emergency_stop(scene: Scene, at_us: int) -> Times:
    scene.pit.at(at_us, lambda: scene.pit.set_pin(pit_pins.EMERGENCY_STOP, False))
    return {"emergency": motor_off_us(scene) - at_us}


def emergency_stop_beside_contact(scene: Scene, at_us: int, contact_at_us: int) -> Times:
    """The contact's report competes with the stop for the wire."""
    bridge = scene.bridge_chip
    bridge.at(contact_at_us, lambda: bridge.set_pin(pins.CONTACT_1, False))
    return {"emergency beside contact": emergency_stop(scene, at_us)["emergency"]}


def sensor_stop(scene: Scene, is_blinded: bool) -> Times:
    """From the start of the sample that decides: the last of a minimum search, or the one found blinded."""
    bridge = scene.bridge_chip
    adc = bridge.mcu.adc
    convert = adc.on_adc_read
    samples_us = [0.0]

    def note_and_convert(channel: int) -> None:
        if channel == _SENSOR_CHANNEL and bridge.now_us - samples_us[-1] > _SAME_SAMPLE_US:
            samples_us.append(bridge.now_us)
        convert(channel)

    adc.on_adc_read = note_and_convert
    if is_blinded:
        scene.turntable.sensor.stray_light_volts = scene.turntable.sensor.unlit_volts
    off_us = motor_off_us(scene)
    adc.on_adc_read = convert
    return {
        "sensor": off_us - max(time_us for time_us in samples_us if time_us < off_us),
        "sampling": max(b - a for a, b in itertools.pairwise(samples_us[1:])),
    }


def motor_off_us(scene: Scene) -> float:
    """When the first pulse fails to come."""
    changes = scene.motor.changes
    scene.run_until(lambda: scene.now_us - changes[-1][0] > 3000, 3)
    return changes[-2][0] + _PULSE_PERIOD_US


def _note_when(chip: Chip, sign: Callable[[], object], times: Times, name: str) -> None:
    if sign():
        times[name] = chip.now_us
    else:
        chip.at(chip.now_us + _LOOK_US, lambda: _note_when(chip, sign, times, name))
