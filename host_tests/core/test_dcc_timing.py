import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.support.decoding import decode_dcc
from host_tests.support.rail import dcc_packet_levels, motorola_levels, with_check

PACKET = bytes.fromhex("B9 F8 41")
IDLE = bytes.fromhex("FF 00 FF")
PREAMBLE_HALVES = 32
packets = st.binary(min_size=2, max_size=5).map(lambda data: with_check(*data))


@pytest.mark.parametrize("one", [(52, 52), (64, 64), (52, 64), (64, 52), (35, 35), (77, 77), (39, 77)])
@pytest.mark.parametrize("zero", [(90, 90), (116, 116), (10_000, 90), (90, 10_000), (10_000, 10_000)])
def test_every_timing_within_the_limits_is_read(one, zero):
    assert decode_dcc(dcc_packet_levels(PACKET, one=one, zero=zero)).packets == [PACKET]


@pytest.mark.parametrize(
    "timing", [{"one": (34, 34)}, {"one": (78, 78)}, {"zero": (77, 77)}, {"zero": (11_000, 100)}]
)
def test_timing_beyond_the_limits_is_not_read(timing):
    assert decode_dcc(dcc_packet_levels(PACKET, **timing)).packets == []


@pytest.mark.parametrize(("one", "zero"), [((40, 80), (80, 120)), ((80, 40), (120, 80))])
def test_a_half_of_80_us_is_judged_by_the_sum_of_its_bit(one, zero):
    assert decode_dcc(dcc_packet_levels(PACKET, one=one, zero=zero)).packets == [PACKET]


@given(packets, st.randoms(use_true_random=True), st.integers(1, 300))
def test_any_packet_is_read_with_any_jitter_in_batches_of_any_size(packet, random, batch):
    levels = [
        random.randint(52, 64) if half == 58 else random.choice((90, 100, 10_000))
        for half in dcc_packet_levels(packet, preamble=12)
    ]
    assert decode_dcc(levels, batch).packets == [packet]


@pytest.mark.parametrize("preamble", [12, 13, 14, 20, 500])
@pytest.mark.parametrize("lead", [[], [58]], ids=["even", "odd"])
def test_a_preamble_of_12_bits_is_enough_in_either_polarity(preamble, lead):
    assert decode_dcc([100, 100, *lead, *dcc_packet_levels(PACKET, preamble)]).packets == [PACKET]


@pytest.mark.parametrize("halves", range(20))
def test_a_preamble_of_fewer_than_10_bits_is_refused(halves):
    assert decode_dcc([100, 100, *[58] * halves, *dcc_packet_levels(PACKET, 0)]).packets == []


def test_the_end_bit_counts_towards_the_next_preamble():
    assert decode_dcc(dcc_packet_levels(IDLE) + dcc_packet_levels(PACKET, 11)).packets == [IDLE, PACKET]


@pytest.mark.parametrize("length", [460, 540])
@pytest.mark.parametrize("shape", ["plain", "sliver before", "sliver after", "joined to the end bit"])
def test_a_railcom_cutout_costs_neither_the_packet_before_nor_the_one_after(length, shape):
    first = dcc_packet_levels(PACKET)
    levels = {
        "plain": [*first, length],
        "sliver before": [*first, 20, length],
        "sliver after": [*first, length, 20],
        "joined to the end bit": [*first[:-1], 58 + length],
    }[shape]
    decoded = decode_dcc([*levels, 58, *dcc_packet_levels(IDLE, 12)])
    assert decoded.packets == [PACKET, IDLE]
    assert "RAIL_DAMAGED" not in decoded.counts


@pytest.mark.parametrize("width", [1, 3, 6])
def test_a_glitch_inside_any_level_is_counted_and_does_no_harm(width):
    levels = dcc_packet_levels(PACKET, 12)
    for index, level in enumerate(levels):
        decoded = decode_dcc([*levels[:index], 20, width, level - 20 - width, *levels[index + 1 :]])
        assert decoded.packets == [PACKET]
        assert decoded.counts == {"GLITCHES": 1, "RAIL_PACKETS": 1}


def test_a_packet_cut_off_anywhere_does_not_cost_the_next_preamble():
    levels = dcc_packet_levels(bytes.fromhex("03 60 63"))
    for cut in range(len(levels)):
        assert decode_dcc(levels[:cut] + dcc_packet_levels(PACKET, 12)).packets[-1:] == [PACKET]


def test_a_packet_that_ends_in_silence_is_counted_as_damaged():
    levels = dcc_packet_levels(PACKET)
    for cut in range(PREAMBLE_HALVES + 2, len(levels) - 1):
        decoded = decode_dcc([*levels[:cut], 11_000, *dcc_packet_levels(IDLE)])
        assert (decoded.packets, decoded.counts) == ([IDLE], {"RAIL_DAMAGED": 1, "RAIL_PACKETS": 1})


def test_two_bytes_are_too_few_for_a_packet():
    decoded = decode_dcc(dcc_packet_levels(bytes.fromhex("E8 E8")))
    assert (decoded.packets, decoded.counts) == ([], {"RAIL_DAMAGED": 1})


@pytest.mark.parametrize("bit", range(24))
def test_one_wrong_bit_fails_the_check(bit):
    decoded = decode_dcc(dcc_packet_levels((0xB9F841 ^ 1 << bit).to_bytes(3)))
    assert (decoded.packets, decoded.counts) == ([], {"RAIL_DAMAGED": 1})


def test_an_endless_packet_is_dropped():
    decoded = decode_dcc(dcc_packet_levels(bytes(100)) + dcc_packet_levels(PACKET))
    assert (decoded.packets, decoded.counts["RAIL_DAMAGED"]) == ([PACKET], 1)


@given(st.lists(st.integers(1, 120) | st.integers(1, 12_000), max_size=200))
def test_the_packet_after_any_noise_is_read(noise):
    assert decode_dcc(noise + dcc_packet_levels(PACKET, 14)).packets[-1:] == [PACKET]


def test_motorola_between_packets_is_passed_over():
    levels = dcc_packet_levels(IDLE) + motorola_levels(225, True) + dcc_packet_levels(PACKET, 12)
    assert decode_dcc(levels).packets == [IDLE, PACKET]
