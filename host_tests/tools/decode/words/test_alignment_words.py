"""What each line says of alignment, in words."""

import pytest

from dsd2010.core import fast_wire, wire_frames
from dsd2010.tools.decode.words.register_words import feedback_bytes
from dsd2010.tools.decode.words.rs232_words import info_words
from dsd2010.tools.decode.words.wire_words import fast_frame_words, frame_words


def test_rs232_tells_of_alignment_and_of_one_lasting_e1():
    assert info_words(b"E\x20\x00") == "pit to PC: no errors; not aligned"
    for errors in (b"E\x61\x00", b"E\x60\x00"):
        assert (
            info_words(errors) == "pit to PC: E1: the bridge did not answer during the last move; not aligned"
        )


@pytest.mark.parametrize(
    ("errors", "words"), [(0x00, "idle, not aligned;"), (0x80, "can seek the Hall magnet;")]
)
def test_bit_7_of_the_bridge_s_flags_depends_on_its_errors(errors, words):
    payload = bytearray(fast_wire.PAYLOAD_BYTES)
    payload[fast_wire.FLAGS_02], payload[fast_wire.ERRORS] = 0x80, errors
    assert f": {words}" in fast_frame_words(bytes(payload), False)


def test_documented_frames_name_the_new_bits():
    assert "not aligned (can seek" in frame_words(bytes([wire_frames.FLAGS_02, 0x80, 0]), False)
    assert "the pit has a fault" in frame_words(bytes([wire_frames.FLAGS_03, 0x80, 0]), True)


@pytest.mark.parametrize(
    ("data", "is_astray"),
    [("01 00 05 00", True), ("01 ff 04 00", True), ("01 03 05 00", False), ("00 00 00 00", False)],
)
def test_feedback_that_is_active_without_a_position_is_not_aligned(data, is_astray):
    assert ("not aligned" in feedback_bytes(bytes.fromhex(data))) is is_astray
