"""The drivers of the feedback output and of S88, with their programs run instruction by instruction."""

from unittest import mock

import pytest

from host_tests.support import pio

outputs = pio.import_driver("grube.hardware.feedback_outputs")

DATA_IN, CLOCK, PS, RESET, DATA_OUT, STROBE = range(6)
BYTES = bytes.fromhex("A1 30 12 88")
BITS = "10000101 00001100 01001000 00010001".replace(" ", "")

_FLEVEL, _TXF, _INSTR, _MACHINE_SIZE = 0x0C, 0x10, 0xD8, 0x18


class StateMachine:
    """As much of `rp2.StateMachine` as the drivers use. Its FIFOs are the block's own."""

    def __init__(self, block, _number, program, freq, **pins):
        self._block = block
        self._pio = block._pio
        self._index = len(block._machines)
        self.freq = freq
        block.start(program, **pins).is_read = False

    def active(self, _is_active):
        pass

    def put(self, words):
        self._pio.write_uint32(_TXF + 4 * self._index, words[0])

    def get(self, buffer):
        buffer[0] = self._pio.read_uint32(_TXF + 0x10 + 4 * self._index) & 0xFF

    def exec(self, word):
        self._pio.write_uint32(_INSTR + _MACHINE_SIZE * self._index, word)

    def tx_fifo(self):
        return self._pio.read_uint32(_FLEVEL) >> 8 * self._index & 0xF

    def rx_fifo(self):
        return self._pio.read_uint32(_FLEVEL) >> 8 * self._index + 4 & 0xF


def driver_on(block, driver, *pins):
    with mock.patch.object(
        outputs.rp2, "StateMachine", lambda *args, **named: StateMachine(block, *args, **named)
    ):
        return driver(0, *pins)


class Station:
    """Clocks at 20 µs high and 20 µs low. A cycle of the block is a microsecond."""

    def __init__(self):
        self.block = pio.Block()
        self.module = driver_on(self.block, outputs.S88Shifter, DATA_IN, PS, RESET, DATA_OUT)

    def set(self, pin, level):
        self.block.set_pin(pin, level)
        self.block.run(20)

    def clock(self, upstream="0"):
        """The next module's data changes just after the rising edge, as ours does."""
        self.block.set_pin(CLOCK, 1)
        self.block.run(1)
        self.block.set_pin(DATA_IN, upstream == "1")
        self.block.run(
            10
        )  # of the 14 µs, 3 are left for the input's synchroniser and the emulator's head start
        (bit,) = {self.block.driven(DATA_OUT), *self.block.trace(DATA_OUT, 9)}
        self.block.set_pin(CLOCK, 0)
        assert set(self.block.trace(DATA_OUT, 20)) == {bit}
        return str(bit)

    def read(self, upstream="0" * 32, is_reset_first=True, meanwhile=lambda: None):
        self.set(PS, 1)
        bits = self.clock(upstream[0])
        steps = [(RESET, 1), (RESET, 0)]
        steps.insert(2 if is_reset_first else 0, (PS, 0))
        for step in steps:
            self.set(*step)
        for bit in upstream[1:]:
            meanwhile()
            bits += self.clock(bit)
        return bits


def test_the_exec_words_are_the_instructions_they_name():
    def three():
        pull(noblock)  # noqa: F821
        mov(x, osr)  # noqa: F821
        mov(y, osr)  # noqa: F821

    assert pio.asm_pio()(three).words == (outputs.PULL, outputs.OSR_TO_X, outputs.OSR_TO_Y)


@pytest.mark.parametrize("is_reset_first", [True, False], ids=["RESET within PS", "RESET after PS"])
def test_s88_shifts_out_its_32_bits_and_then_the_chain(is_reset_first):
    station = Station()
    station.module.show(BYTES, 0)
    chain = "1101001110001011"
    for _ in range(2):
        assert station.read(chain + "0" * 32, is_reset_first) == BITS + chain
        assert (station.module.loaded(), station.module.was_reset()) == (0xA1, True)
    assert (station.module.loaded(), station.module.was_reset()) == (0, False)


def test_s88_gives_latched_bits_to_one_load_only():
    station = Station()
    station.module.show(bytes(4), 0x10)
    assert [station.read()[:8] for _ in range(2)] == ["00001000", "00000000"]


def test_new_data_during_a_read_waits_for_the_next_load():
    station = Station()
    station.module.show(BYTES, 0)
    assert station.read(meanwhile=lambda: station.module.show(b"\xff" * 4, 0)) == BITS
    assert station.read() == "1" * 32


def test_s88_goes_on_while_the_firmware_stalls():
    station = Station()
    station.module.show(BYTES, 0)
    assert {station.read("0" * 8) for _ in range(8)} == {BITS[:8]}


def test_loads_that_come_faster_than_they_are_read_do_not_hold_the_loop():
    station = Station()
    station.module.show(BYTES, 0)
    station.set(PS, 1)
    station.clock()
    register = station.module._register
    get = register.get
    loads = iter(range(100))

    def get_while_the_next_comes(buffer):
        get(buffer)
        next(loads)
        station.clock()

    register.get = get_while_the_next_comes
    assert (station.module.loaded(), next(loads)) == (0xA1, 1)


def feedback_line():
    block = pio.Block()
    return block, driver_on(block, outputs.FeedbackShifter, CLOCK, DATA_OUT, STROBE)


def watch(block, cycles):
    """The clock's samples, and (data, strobe) as they stand on both sides of each falling edge."""
    samples = []
    for _ in range(cycles):
        block.run(1)
        samples.append((block.driven(CLOCK), block.driven(DATA_OUT), block.driven(STROBE)))
    edges = [at for at in range(16, len(samples) - 16) if samples[at - 1][0] > samples[at][0]]
    assert all(len({sample[1:] for sample in samples[at - 16 : at + 16]}) == 1 for at in edges)
    return [sample[0] for sample in samples], [samples[at][1:] for at in edges]


def test_the_feedback_repeats_four_bytes_lowest_bit_first_with_the_strobe_on_the_first():
    block, line = feedback_line()
    line.show(BYTES)
    _, bits = watch(block, 3200)
    assert "".join(str(data) for data, _ in bits[:64]) == BITS * 2
    assert [strobe for _, strobe in bits[:64]] == [1, *[0] * 31] * 2


def test_a_feedback_bit_is_6_ms_high_and_6_ms_low():
    block, line = feedback_line()
    line.show(BYTES)
    clock, _ = watch(block, 1600)
    assert {cycles * 1000 / line._machine.freq for _, cycles in pio.runs(clock)[1:64]} == {6}


def test_the_strobe_lasts_11_5_ms_and_a_frame_391_ms():
    block, line = feedback_line()
    line.show(BYTES)
    strobe = pio.runs(block.trace(STROBE, 1700))[1:3]
    assert [(level, cycles * 1000 / line._machine.freq) for level, cycles in strobe] == [
        (1, 11.5),
        (0, 379.5),
    ]


def test_a_frame_under_way_stays_whole_and_the_next_has_the_newest_bytes():
    block, line = feedback_line()
    line.show(BYTES)
    block.run(4)
    while block.driven(CLOCK) != 1:
        block.run(1)
    assert [line.show(bytes([value] * 4)) for value in (1, 2, 3, 0xFF, 5)] == [True] * 4 + [False]
    _, bits = watch(block, 3200)
    assert "".join(str(data) for data, _ in bits[:64]) == BITS + "1" * 32
