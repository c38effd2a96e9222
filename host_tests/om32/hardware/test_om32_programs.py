import random
from unittest import mock

import pytest

from host_tests.support import pio
from host_tests.support.om32 import line_bits

programs = pio.import_driver("om32.hardware.programs")
registers = pio.import_driver("om32.hardware.shift_registers")
sender = pio.import_driver("grube.hardware.om32_sender")

DATA, CLOCK, LATCH = 0, 4, 5


def received(levels):
    """`levels` are (level, cycles); a cycle is a sixteenth of a bit."""
    block = pio.Block()
    block.set_pin(0, 1)
    machine = block.start(programs.sampled_frames)
    for level, cycles in [(1, 5), *levels, (1, 200)]:
        block.set_pin(0, level)
        block.run(cycles)
    return machine.received


def levels_of(bits, cycles=16):
    return [(bit, round((at + 1) * cycles) - round(at * cycles)) for at, bit in enumerate(bits)]


@pytest.mark.parametrize("rate", [0.97, 1, 1.03])
def test_frames_back_to_back_are_received_from_a_sender_3_percent_off(rate):
    data = [0x00, 0xFF, 0x55, 0xAA, 0x03, 0x80, 0x7F]
    words = received(levels_of([bit for byte in data for bit in line_bits(byte)], 16 / rate))
    assert [[0, *(word >> bit & 1 for bit in range(10))] for word in words] == list(map(line_bits, data))


def test_a_spike_is_no_frame_and_a_break_is_one_without_a_stop_bit():
    assert received([(0, 4), (1, 40), (0, 1000), (1, 20), *levels_of(line_bits(1))]) == [0x000, 0x201]


def test_the_sender_sends_each_byte_with_odd_parity_and_rests_high():
    block = pio.Block()
    machine = block.start(sender.serial_frames)
    assert set(block.trace(0, 20)) == {1}
    with mock.patch.object(pio.rp2, "StateMachine") as made:
        made.return_value.tx_fifo.return_value = 0
        made.return_value.put = machine.put
        line = sender.Om32Sender(6, None)
    assert made.call_args.kwargs["freq"] == 8 * 19_200
    for byte in (0x03, 0x89, 0xFF):
        line.write(bytearray([byte]))
    samples = block.trace(0, 300)
    for byte in (0x03, 0x89, 0xFF):
        samples = samples[samples.index(0) :]
        assert samples[:88] == [bit for bit in line_bits(byte) for _ in range(8)]
        samples = samples[88:]
    assert set(samples) == {1}


def test_the_sender_fits_beside_the_pits_other_programs():
    pit = pio.import_driver("grube.hardware.programs")
    assert sum(len(each.words) for each in (pit.s88_register, pit.rising_edges, sender.serial_frames)) <= 32


def test_each_output_of_four_74hc595_is_on_for_its_duty_in_a_frame_of_under_5_ms():
    duties = bytearray([0, 255, 1, 254, 127, 128, *random.Random(1).sample(range(256), 26)])
    frame = registers.dark_frame()
    registers.fill(frame, duties, registers._SLOT_BITS)
    block = pio.Block()
    block.start(programs.shifted_slots, out_base=DATA, sideset_base=CLOCK).put(*frame, *frame)
    shifted, shown, was_high, latched_at, on_cycles = [[0] * 8] * 4, [0] * 32, {}, [], [0] * 32
    for cycle in range(6000):
        block.run(1)
        rose = {pin for pin in (CLOCK, LATCH) if block.driven(pin) and not was_high.get(pin)}
        was_high = {pin: block.driven(pin) for pin in (CLOCK, LATCH)}
        if CLOCK in rose:
            shifted = [[block.driven(DATA + at), *bits[:7]] for at, bits in enumerate(shifted)]
        if LATCH in rose:
            if 0 < len(latched_at) <= len(frame) // 2:
                on_cycles = [
                    sum_ + bit * (cycle - latched_at[-1]) for sum_, bit in zip(on_cycles, shown, strict=True)
                ]
            shown = [bit for bits in shifted for bit in bits]
            latched_at.append(cycle)
    period = latched_at[len(frame) // 2] - latched_at[0]
    assert period / programs.SHIFT_HZ < 1 / 200
    assert [cycles * 255 / period for cycles in on_cycles] == list(duties)
