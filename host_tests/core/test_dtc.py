import pytest

from dsd2010.core import dtc

MOVE = bytes([193, 5, 3, 2, 1, 0, 68])


def datagrams_in(data):
    parser = dtc.Parser()
    return [
        (parser.command, [dtc.byte_of(parser.data, index) for index in range(parser.count)])
        for byte in data
        if parser.feed(byte) == dtc.COMPLETE
    ]


@pytest.mark.parametrize(
    ("command", "data", "expected"),
    [(1, [], [193, 1, 0, 64]), (24, [], [193, 24, 0, 89]), (10, [0, 5, 2], [193, 10, 3, 0, 5, 2, 79])],
)
def test_datagrams_are_as_printed(command, data, expected):
    datagram = bytearray(len(expected))
    dtc.encode(datagram, command, dtc.packed(*data) if data else 0)
    assert list(datagram) == expected
    assert datagrams_in(expected) == [(command, data)]


def test_four_data_bytes_are_the_most():
    assert datagrams_in([193, 9, 4, 1, 2, 3, 127, 51]) == [(9, [1, 2, 3, 127])]
    assert datagrams_in([193, 9, 5, 0, 0, 0, 0, 0, 77]) == []


def test_a_flipped_bit_costs_that_datagram_and_not_the_next():
    for bit in range(8 * len(MOVE)):
        damaged = bytearray(MOVE)
        damaged[bit // 8] ^= 1 << bit % 8
        assert datagrams_in(damaged + MOVE) == [(5, [2, 1, 0])]


def test_a_datagram_that_is_cut_off_does_not_cost_the_next():
    for length in range(len(MOVE)):
        assert datagrams_in(MOVE[:length] + MOVE) == [(5, [2, 1, 0])]
