"""Wires the bridge's logic to the Pico."""

from machine import ADC, PWM, Pin

from dsd2010.buehne import events, pins
from dsd2010.buehne.board import Bridge
from dsd2010.buehne.hardware.contact_timer import ContactTimer
from dsd2010.buehne.hardware.motor_pulses import MotorPulses
from dsd2010.core.ports import SusiLine
from dsd2010.drivers.flash_files import FlashFiles
from dsd2010.drivers.lookout import lookout, pin_was_low, pins_change, register_changes
from dsd2010.drivers.single_wire import open_wire
from dsd2010.drivers.watchdog import restart_cause

_LAMP_HZ = 500


def output(number: int) -> Pin:
    return Pin(number, Pin.OUT, value=0)


def dimmer(number: int) -> PWM:
    return PWM(Pin(number), freq=_LAMP_HZ, duty_u16=0)


def wire_up(sound: SusiLine) -> Bridge:
    # Machines 0 to 3 share 32 instructions, and so do 4 to 7. Both are nearly full.
    motor = MotorPulses(0, Pin(pins.MOTOR))
    wire_in, wire_out = open_wire(1, 5, pins.WIRE)
    return Bridge(
        wire_in=wire_in,
        wire_out=wire_out,
        motor=motor,
        direction_relay=output(pins.DIRECTION_RELAY),
        current=ADC(Pin(pins.CURRENT)),
        sensor=ADC(Pin(pins.SENSOR)),
        sensor_led=output(pins.SENSOR_LED),
        hall=Pin(pins.HALL, Pin.IN, Pin.PULL_UP),
        contacts=(
            ContactTimer(2, pins.CONTACT_1),
            ContactTimer(3, pins.CONTACT_2),
            ContactTimer(6, pins.CONTACT_3),
        ),
        signal_white=dimmer(pins.SIGNAL_WHITE),
        signal_red=dimmer(pins.SIGNAL_RED),
        house_light=output(pins.HOUSE_LIGHT),
        flash_light=output(pins.FLASH_LIGHT),
        sound=sound,
        files=FlashFiles(),
        restart_cause=restart_cause(),
        lookout=lookout(
            pin_was_low(events.CONTACT_1, pins.CONTACT_1),
            pin_was_low(events.CONTACT_2, pins.CONTACT_2),
            pin_was_low(events.CONTACT_3, pins.CONTACT_3),
            register_changes(events.WIRE, wire_in.count_register),
            pins_change(events.HALL, pins.HALL),
        ),
    )
