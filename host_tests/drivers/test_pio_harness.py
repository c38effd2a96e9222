"""The parts of the stand-in assembler and of the harness that no driver uses yet."""

import pytest

from host_tests.support.pio import Block, runs
from host_tests.support.pio_assembler import PIO, AssemblyError, asm_pio


def assemble(body, **options):
    names = {}
    exec(f"def program():\n    {body}", names)
    return asm_pio(**options)(names["program"])


@pytest.mark.parametrize(
    ("body", "word"),
    [
        ("label('a'); jmp(not_osre, 'a')", 0b000_00000_111_00000),
        ("label('a'); jmp(x_not_y, 'a')[31]", 0b000_11111_101_00000),
        ("wait(1, gpio, 7)", 0b001_00000_1_00_00111),
        ("wait(0, irq, rel(2))", 0b001_00000_0_10_10010),
        ("in_(osr, 32)", 0b010_00000_111_00000),
        ("out(exec, 16)", 0b011_00000_111_10000),
        ("push()", 0b100_00000_0_0_1_00000),
        ("push(iffull, noblock)", 0b100_00000_0_1_0_00000),
        ("pull(block)", 0b100_00000_1_0_1_00000),
        ("pull(ifempty)", 0b100_00000_1_1_1_00000),
        ("mov(exec, invert(status))", 0b101_00000_100_01_101),
        ("mov(isr, reverse(pins))", 0b101_00000_110_10_000),
        ("nop().delay(3)", 0b101_00011_010_00_010),
        ("irq(3)", 0b110_00000_0_0_0_00011),
        ("irq(block, rel(1))", 0b110_00000_0_0_1_10001),
        ("irq(clear, 7)", 0b110_00000_0_1_0_00111),
        ("set(y, 31)", 0b111_00000_010_11111),
        ("word(0x1234)", 0x1234),
    ],
)
def test_instructions_are_encoded_as_the_instruction_set_says(body, word):
    assert assemble(body).words == (word,)


def test_side_set_takes_an_enable_bit_only_where_it_is_optional():
    two_pins = (PIO.OUT_LOW, PIO.OUT_LOW)
    assert assemble("nop().side(2)[7]", sideset_init=two_pins).words == (0b101_10_111_01000010,)
    assert assemble("nop().side(1)[3]; nop()", sideset_init=two_pins).words == (
        0b101_1_01_11_01000010,
        0xA042,
    )


@pytest.mark.parametrize(
    "body",
    ["set(x, 32)", "set(isr, 0)", "mov(pindirs, x)", "in_(x, 0)", "jmp('a')", "nop()[32]", "nop().side(0)"],
)
def test_what_the_chip_cannot_do_is_refused(body):
    with pytest.raises(AssemblyError):
        assemble(body)


def test_delays_side_set_and_out_pins_run_in_step():
    body = "out(pins, 1).side(0)[2]; nop().side(1)[4]"
    program = assemble(body, out_init=PIO.OUT_HIGH, sideset_init=PIO.OUT_LOW, autopull=True, pull_thresh=4)
    traces = []
    for pin in (5, 6):
        block = Block()
        block.start(program, out_base=5, sideset_base=6).put(0b0110 << 28)
        traces.append(runs(block.trace(pin, 32)))
    assert traces == [[(0, 8), (1, 16), (0, 8)], [(0, 3), (1, 5)] * 4]


def test_two_machines_share_irq_flags_and_read_their_own_pins():
    block = Block()
    block.start(assemble("wait(1, pin, 0); irq(block, 4); wait(0, pin, 0)"), in_base=9)
    reader = block.start(assemble("wait(1, irq, 4); in_(pins, 2); push()"), in_base=8)
    block.run(20)
    assert reader.received == []
    block.set_pin(9, True)
    block.run(20)
    assert (reader.received, block.irq_flags) == ([0b10], 0)
