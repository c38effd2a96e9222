"""Runs the drivers' PIO programs cycle by cycle on rp2040py's PIO, with no MicroPython image.

Where that differs from the chip: a stall that a pin or a new word ends is over one cycle early,
joined FIFOs stay four deep, and `iffull` and `ifempty` count only with autopush and autopull.
"""

import contextlib
import importlib
import itertools
import sys
import types
from collections import deque
from unittest import mock

from rp2040py.simulator import Simulator

from host_tests.support.pio_assembler import PIO, Program, asm_pio

rp2 = types.SimpleNamespace(PIO=PIO, asm_pio=asm_pio, StateMachine=mock.MagicMock(), DMA=mock.MagicMock())
_HARDWARE = {
    "rp2": rp2,
    "machine": mock.MagicMock(),
    "micropython": mock.MagicMock(),
    "uctypes": types.SimpleNamespace(addressof=lambda _buffer: 0),
}

_CTRL, _FSTAT, _TXF, _RXF, _IRQ, _PADOUT, _PADOE, _MEMORY = 0x00, 0x04, 0x10, 0x20, 0x30, 0x3C, 0x40, 0x48
_EXECCTRL, _SHIFTCTRL, _INSTR, _PINCTRL, _MACHINE_SIZE = 0xCC, 0xD0, 0xD8, 0xDC, 0x18
_RX_EMPTY, _TX_FULL = 1 << 8, 1 << 16
_SET_PINS, _SET_PINDIRS = 0xE000, 0xE080
_PADS, _PAD_INPUT_ENABLED = 0x4001C004, 0x52


@contextlib.contextmanager
def stand_ins(others=None):
    """Makes `rp2`, `machine`, `uctypes` and any `others`, by module name, importable for a while."""
    modules = _HARDWARE | (others or {})
    sys.modules.update(modules)
    try:
        yield
    finally:
        for name in modules:
            del sys.modules[name]


def import_driver(name):
    with stand_ins():
        return importlib.import_module(f"dsd2010.{name}")


def all_programs():
    """Those of the bridge."""
    modules = ("drivers.pio_programs", "buehne.hardware.programs", "buehne.hardware.susi_line")
    found = {name: value for each in modules for name, value in vars(import_driver(each)).items()}
    return {name: program for name, program in found.items() if isinstance(program, Program)}


def runs(samples):
    """(value, how many in a row) for each run of equal samples."""
    return [(value, len(list(group))) for value, group in itertools.groupby(samples)]


class Machine:
    """Both queues are endless, as if DMA served the FIFOs, unless `is_read` is cleared."""

    def __init__(self):
        self.waiting = deque()
        self.received = []
        self.is_read = True

    def put(self, *words):
        self.waiting.extend(words)


class Block:
    """One PIO block. A cycle is one clock of its state machines, whatever their frequency."""

    def __init__(self):
        self._simulator = Simulator()  # without an owner, the block would run by itself
        self._mcu = self._simulator.rp2040
        self._pio = self._mcu.pio[0]
        self._machines = []
        self._free = 32
        for number in range(30):
            self._mcu.write_uint32(_PADS + 4 * number, _PAD_INPUT_ENABLED)

    @property
    def irq_flags(self):
        return self._pio.read_uint32(_IRQ)

    def start(self, program, *, in_base=0, out_base=0, set_base=0, sideset_base=0, jmp_pin=0):
        """Load a program at the top of what is free, as MicroPython does, and run it on the next machine."""
        offset = self._load(program)
        index = len(self._machines)

        def write(register, value):
            self._pio.write_uint32(register + index * _MACHINE_SIZE, value)

        groups = (
            (out_base, program.out_init),
            (set_base, program.set_init),
            (sideset_base, program.sideset_init),
        )
        for base, inits in groups:
            for number, init in enumerate(inits, base):
                write(_PINCTRL, 1 << 26 | number << 5)
                write(_INSTR, _SET_PINS | init & 1)
                write(_INSTR, _SET_PINDIRS | init >> 1)
        write(_INSTR, offset)
        write(_EXECCTRL, program.execctrl + (offset << 12) + (offset << 7) | jmp_pin << 24)
        write(_SHIFTCTRL, program.shiftctrl)
        counts = program.sideset_bits << 29 | len(program.set_init) << 26 | len(program.out_init) << 20
        write(_PINCTRL, counts | in_base << 15 | sideset_base << 10 | set_base << 5 | out_base)
        self._pio.write_uint32(_CTRL, 0x110 << index | (2 << index) - 1)  # restart it and its clock
        self._machines.append(Machine())
        return self._machines[-1]

    def execute(self, instruction):
        """On the first machine, as `StateMachine.exec` does."""
        self._pio.write_uint32(_INSTR, instruction)
        self.run(1)

    def set_pin(self, number, is_high):
        self._mcu.gpio[number].set_input_value(bool(is_high))

    def driven(self, number):
        """0 or 1, or None while the block leaves the pin free."""
        if self._pio.read_uint32(_PADOE) >> number & 1:
            return self._pio.read_uint32(_PADOUT) >> number & 1
        return None

    def run(self, cycles):
        pio = self._pio
        for _ in range(cycles):
            for index, machine in enumerate(self._machines):
                while machine.waiting and not pio.read_uint32(_FSTAT) & _TX_FULL << index:
                    pio.write_uint32(_TXF + 4 * index, machine.waiting.popleft())
            pio.advance(1)
            for index, machine in enumerate(self._machines):
                while machine.is_read and not pio.read_uint32(_FSTAT) & _RX_EMPTY << index:
                    machine.received.append(pio.read_uint32(_RXF + 4 * index))

    def trace(self, number, cycles):
        """Run, and give what `driven` says after each cycle."""
        samples = []
        for _ in range(cycles):
            self.run(1)
            samples.append(self.driven(number))
        return samples

    def _load(self, program):
        assert len(program.words) <= self._free, f"no room for {program.name}"
        self._free -= len(program.words)
        for address, word in enumerate(program.words, self._free):
            is_jump = word >> 13 == 0
            self._pio.write_uint32(_MEMORY + 4 * address, word + self._free * is_jump)
        return self._free
