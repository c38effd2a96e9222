"""DCC packets and accessory commands in plain words."""

from dsd2010.core import accessory, dcc

_FUNCTION_GROUPS = {0xA0: 9, 0xB0: 5}  # the first of four functions
_FUNCTION_BYTES = {0xDE: 13, 0xDF: 21}  # the first of eight


def colour_of(command: int) -> str:
    return "green" if command & accessory.GREEN else "red"


def accessory_words(command: int) -> str:
    state = "on" if command & accessory.ON else "off"
    return f"accessory {accessory.address_of(command)} {colour_of(command)} {state}"


def packet_words(packet: bytes, command: int) -> str:
    if command == dcc.EMERGENCY_STOP:
        return "emergency stop of all accessories"
    if command != accessory.NO_COMMAND:
        return accessory_words(command)
    first, body = packet[0], packet[1:-1]
    if first == 0xFF:
        return "idle"
    if first == 0:
        return "reset" if body == b"\0" else f"all locomotives: {_instruction(body)}"
    if first < 0x80:
        return f"locomotive {first}: {_instruction(body)}"
    if first < 0xC0:
        return "accessory packet that switches no basic output (extended, NOP or programming)"
    if first < 0xE8 and len(body) > 1:
        return f"locomotive {(first & 0x3F) << 8 | body[0]}: {_instruction(body[1:])}"
    return "packet for a reserved address"


def _instruction(body: bytes) -> str:
    code = body[0]
    if code & 0xC0 == 0x40:
        step = (code & 0x0F) << 1 | code >> 4 & 1
        return _speed(bool(code & 0x20), step - 3, step in (2, 3), 28)
    if code == 0x3F and len(body) > 1:
        step = body[1] & 0x7F
        return _speed(bool(body[1] & 0x80), step - 1, step == 1, 126)
    if code & 0xE0 == 0x80:
        return _functions(0, 5, (code & 0x0F) << 1 | code >> 4 & 1)
    if code & 0xF0 in _FUNCTION_GROUPS:
        return _functions(_FUNCTION_GROUPS[code & 0xF0], 4, code)
    if code in _FUNCTION_BYTES and len(body) > 1:
        return _functions(_FUNCTION_BYTES[code], 8, body[1])
    if code & 0xF0 == 0xE0 and len(body) > 2:
        cv = ((code & 3) << 8 | body[1]) + 1
        return f"write {body[2]} to CV {cv}" if code & 0x0C == 0x0C else f"access to CV {cv}"
    return "other instruction"


def _speed(is_forward: bool, step: int, is_emergency: bool, steps: int) -> str:
    speed = "emergency stop" if is_emergency else f"speed {step} of {steps}" if step > 0 else "stop"
    return f"{speed}, {'forward' if is_forward else 'reverse'}"


def _functions(first: int, count: int, bits: int) -> str:
    on = " ".join(f"F{first + index}" for index in range(count) if bits >> index & 1)
    return f"of F{first} to F{first + count - 1}, {on or 'none'} on"
