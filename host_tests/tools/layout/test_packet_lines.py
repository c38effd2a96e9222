import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsd2010.tools.layout.packet_lines import PacketLines

LIGHT_OFF = b"\xb9\xf8\x41"


def read(*pieces):
    packets, warnings = [], []
    lines = PacketLines(packets.append, warnings.append)
    for piece in pieces:
        lines.feed(piece)
    lines.end_line()
    return packets, warnings


@pytest.mark.parametrize(
    "text",
    [
        "B9 F8 41\n",
        "b9f841",
        "\ufeffB9 F8 41\r\n",
        "\r\r \t\rB9\tF8\xa041 \r",
        "0xB9, 0XF8,0x41,\n",
        "0xB9F841\n",
        "# light\nB9 F8 41 # off\n\x1a",
    ],
)
def test_the_usual_spellings_are_one_packet(text):
    assert read(text.encode()) == ([LIGHT_OFF], [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_text_may_come_byte_by_byte(encoding):
    data = "\ufeffB9 F8 41\r\nB9 F8 41\r\n".encode(encoding)
    assert read(*(bytes([byte]) for byte in data)) == ([LIGHT_OFF] * 2, [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"B9 F8 4", "'4' has an odd number of digits"),
        (b"B9 G8 41", "'G8' is not hex"),
        (b"0x F8 41", "'0x' is not hex"),
        (b"\x1b[2J", r"'\x1b[2J' is not hex"),
        (b"B9", "too short"),
        (b"00" * 33, "33 bytes"),
        (b"B9 F8 41" + b" " * 2000 + b"00", "longer than 1024"),
    ],
)
def test_a_bad_line_is_named_once_and_the_next_works(line, cause):
    packets, (warning,) = read(line, b"\nB9 F8 41\n")
    assert packets == [LIGHT_OFF]
    assert cause in warning


def test_a_wrong_check_byte_is_passed_on():
    packets, (warning,) = read(b"B9 F8 00\n")
    assert packets == [b"\xb9\xf8\x00"]
    assert "should be 41" in warning


@given(st.binary())
def test_no_noise_costs_the_next_line(noise):
    packets, warnings = read(noise, b"\nB9 F8 41\n")
    assert packets[-1] == LIGHT_OFF
    assert all(warning.isprintable() for warning in warnings)
