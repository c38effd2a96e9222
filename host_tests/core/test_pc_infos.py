import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsd2010.core import pc_infos


def parse(data):
    parser = pc_infos.InfoParser()
    return [info.to_bytes(3) for info in map(parser.feed, data) if info != pc_infos.NO_INFO]


@pytest.mark.parametrize(
    ("name", "identifier"),
    [
        ("FLAGS", 0x46),
        ("ERRORS", 0x45),
        ("LOCATION", 0x4C),
        ("ANALOG", 0x41),
        ("PIT_CELL", 0x47),
        ("BRIDGE_CELL", 0x48),
    ],
)
def test_identifiers_are_their_ascii_letters(name, identifier):
    data = bytes((identifier, 0x80, 0xFF))
    assert pc_infos.info(getattr(pc_infos, name), 0x80, 0xFF).to_bytes(3) == data
    assert parse(b"XYZ" + data) == [data]


def test_nothing_is_believed_before_the_sync_pattern():
    assert parse(b"F12E34YZL56XYZL78") == [b"L78"]


def test_contents_may_look_like_identifiers_or_the_start_of_sync():
    assert parse(b"XYZAXYGFEHYZLAX") == [b"AXY", b"GFE", b"HYZ", b"LAX"]


def test_info_o_is_skipped_as_three_bytes():
    assert parse(b"XYZOFEL12") == [b"L12"]


def test_after_an_unknown_identifier_only_the_next_sync_helps():
    assert parse(b"XYZQ12L34XYZL56") == [b"L56"]


@given(st.binary(max_size=30))
def test_the_cycle_after_any_noise_is_read(noise):
    assert parse(noise + b"XYZF12E34")[-2:] == [b"F12", b"E34"]
