"""Seeded commands, cells and faults in any order. WatchedTable guards relay, flash and white signals.

BRIDGE_SEEDS in the environment asks for more seeds.
"""

import os
import random

import pytest

from host_tests.support.bridge import ADDRESSES, LEFT, RIGHT, UNKNOWN, calibrated_table, table_with
from host_tests.support.pit import STOP

SEEDS = range(int(os.environ.get("BRIDGE_SEEDS", "3")))

# These tell the bridge lies about the table, or make it take noise for marks.
_UNTRUE = ("PP", "AP", "VM", "VC")
_MOTOR_FAULTS = ("is_jammed", "is_motor_open", "is_motor_shorted")
_INV_DIR = 0x08


def any_value(chance):
    return chance.choice((0, 1, 127, 128, 255, chance.randrange(256), chance.randrange(256)))


def act(table, chance, is_truthful):
    model = table.turntable
    direction = chance.choice((LEFT, RIGHT))
    match chance.choice(("go", "go", "go", "stop", "drive", "flags", "cell", "cell", "fault", "mend", "cut")):
        case "go":
            target = (model.position - 1 + direction * chance.randrange(4)) % 48 + 1
            table.start(target | (0x40 if chance.random() < 0.1 else 0), direction)
        case "stop":
            table.send(STOP)
        case "drive":
            table.drive(any_value(chance) & 0x7F, direction, load_control=chance.random() < 0.5, wait=0)
        case "flags":
            table.send(f"C2 {chance.randrange(128):02X} 7F")
        case "cell":
            name = chance.choice([name for name in ADDRESSES if not (is_truthful and name in _UNTRUE)])
            table.set(**{name: any_value(chance) & ~(_INV_DIR if is_truthful and name == "PB1" else 0)})
        case "fault" if is_truthful or chance.random() < 0.5:
            setattr(model, chance.choice(_MOTOR_FAULTS), True)
        case "fault":
            model.sensor.dirt, model.sensor.stray_light_volts = chance.random(), chance.choice((0, 2, 5))
        case "mend":
            model.is_jammed = model.is_motor_open = model.is_motor_shorted = False
            model.sensor.dirt = model.sensor.stray_light_volts = 0
            model.load, model.supply_volts = chance.random(), chance.uniform(16.2, 19.8)
        case "cut" if chance.random() < 0.5:
            table.restart_pit()
            table.run(0.3)
        case "cut":
            model.rotor_rad_s = model.duty = 0  # without power the relay drops, whatever the motor does
            model.switch_relay(False)
            table.restart_bridge()
            table.run(0.3)


def assert_truthful(table):
    position, model = table.bridge._travel.position, table.turntable
    if table.signal_white.brightness == 1 or table.bridge.sequence.is_done:
        assert (position.number, position.is_lost) == (model.position, False)
        assert abs(model.degrees_from_mark) < 0.3
    elif not position.is_lost:
        beside = (model.angle / 7.5 - (position.number - 1) + 24) % 48 - 24
        assert abs(beside) < 1
        assert beside * position.side > 0 or (not position.side and abs(beside) < 0.5)


def play(seed, is_truthful):
    chance = random.Random(seed)
    table = chance.choice((table_with, calibrated_table))(seed=seed)
    table.turntable.has_magnet = chance.random() < 0.5
    for _ in range(16):
        act(table, chance, is_truthful)
        for _ in range(chance.choice((1, 5, 20, 60))):
            table.run(0.1)
            if is_truthful:
                assert_truthful(table)
        if table.status.errors_02 & UNKNOWN and not (table.state or table.status.is_active):
            table.run(0.3)
            table.turntable.angle -= table.turntable.degrees_from_mark
            table.set(PP=table.turntable.position - 1)
    table.send(STOP)
    table.settle(150)
    return table


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bridge_never_believes_a_wrong_position(seed):
    assert_truthful(play(seed, is_truthful=True))


@pytest.mark.parametrize("seed", SEEDS)
def test_with_any_cells_and_any_sensor_a_stop_brings_the_bridge_to_rest(seed):
    assert play(1000 + seed, is_truthful=False).turntable.is_at_rest
