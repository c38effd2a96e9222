import pytest

from dsd2010.core import wire_frames


@pytest.mark.parametrize(
    ("name", "frame"),
    [
        ("FLAGS_01", 0xF741B6),
        ("TARGET", 0xA141E0),
        ("FLAGS_03", 0xA241E3),
        ("READ_CELL", 0xC24183),
        ("DIRECT_DRIVE", 0xA741E6),
        ("FLAGS_02", 0x774136),
        ("ERRORS", 0x664127),
        ("POSITION", 0x554114),
        ("SENSOR", 0x444105),
        ("CURRENT", 0x334172),
    ],
)
def test_the_third_byte_is_the_xor_of_identifier_and_contents(name, frame):
    assert wire_frames.checked_frame(getattr(wire_frames, name), 0x41) == frame
    assert [third for third in range(256) if wire_frames.passes_check(frame & ~0xFF | third)] == [
        frame & 0xFF
    ]


@pytest.mark.parametrize(("name", "frame"), [("WRITE_CELL", 0xC1FE80), ("CELL_VALUE", 0x21FE80)])
def test_cell_frames_carry_a_value_in_place_of_the_check(name, frame):
    assert wire_frames.cell_frame(getattr(wire_frames, name), 0xFE, 0x80) == frame
    assert all(wire_frames.passes_check(frame & ~0xFF | third) for third in range(256))
