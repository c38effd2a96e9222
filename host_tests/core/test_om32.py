import pytest

from dsd2010.core import om32


def encoded(*fields):
    message = bytearray(10)
    om32.encode(message, *fields)
    return message


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ((0, 0x09, 0, 0), "03 89 80 80 F4"),
        ((1, 0x05, 2, 10), "07 85 82 8A E8"),
        ((0, 0x05, 0, 120), "03 85 80 F8 80"),
    ],
)
def test_messages_are_those_that_rocrail_sends(fields, text):
    assert encoded(*fields)[:5] == bytes.fromhex(text)


def test_a_retransmission_has_bit_6_of_the_address_and_a_checksum_of_its_own():
    assert encoded(0, 0x09, 0, 0)[5:] == bytes.fromhex("43 89 80 80 B4")
    for parameter in range(128):
        message = encoded(15, 0x3F, 31, parameter)
        assert sum(message[:5]) % 128 == sum(message[5:]) % 128 == 0


def test_a_frame_has_a_start_bit_the_data_odd_parity_and_a_stop_bit():
    for byte in range(256):
        frame = om32.frame_of(byte)
        assert (frame & 1, frame >> 1 & 0xFF, frame >> 10) == (0, byte, 1)
        assert (frame >> 1 & 0x1FF).bit_count() % 2 == 1
