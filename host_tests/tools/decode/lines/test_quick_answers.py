"""The single wire's fast frames with no idle time between them."""

import pytest

from host_tests.support.wire import FROM_BRIDGE, fast_frame_levels, frame_levels
from host_tests.tools.decode import signals

HASTY = fast_frame_levels("83 40 05 00 00 00 00", False)
PATIENT = fast_frame_levels("03 40 05 00 00 00 00", False)
ANSWER = fast_frame_levels("03 80 80 1E C8 14 00", True)
TOO_SOON = ["idle time between frames: 300 µs, limit at least 1500 µs"]


def close_together(*frames):
    return [signals.single_wire(*frames, idle=300)]


def test_an_answer_at_once_is_two_good_frames(decode_lines):
    result = decode_lines(close_together(HASTY, ANSWER))
    assert result.timeline[0] == (
        "pit to bridge, fast frame 3: GO, right; target 5; answer at once  [83 40 05 00 00 00 00]"
    )
    assert result.timeline[1].startswith("bridge to pit, fast frame 3: can seek the Hall magnet; position 30")
    assert (len(result.timeline), result.violations) == (2, [])


def test_the_bridge_may_claim_the_wire_and_follow_its_own_frame(decode_lines):
    claim = [16, 0]
    result = decode_lines(close_together(HASTY, ANSWER, claim, claim, ANSWER))
    assert ["fast frame 3" in text for text in result.timeline] == [True] * 3
    assert result.violations == []


def test_each_of_the_two_has_its_own_time(decode_lines):
    first, second = decode_lines(close_together(HASTY, ANSWER), "--json").objects
    assert (first["protocol"], second["protocol"]) == ("wire-fast-pit", "wire-fast-bridge")
    assert second["t"] - first["t"] == pytest.approx((sum(HASTY[:-1]) + 300) / 1e6, abs=1e-4)


@pytest.mark.parametrize(
    "frames",
    [
        (PATIENT, ANSWER),
        (HASTY, HASTY),
        (ANSWER, HASTY),
        (HASTY, frame_levels("55 1E 4B", FROM_BRIDGE)),
    ],
    ids=["not allowed", "pit again", "pit after bridge", "documented answer"],
)
def test_any_other_frame_needs_the_idle_time(decode_lines, frames):
    result = decode_lines(close_together(*frames))
    assert (len(result.timeline), result.violations) == (len(frames), TOO_SOON)


@pytest.mark.parametrize("damaged", [0, 1])
def test_damage_to_one_of_the_two_leaves_the_other(decode_lines, damaged):
    frames = [list(HASTY), list(ANSWER)]
    frames[damaged][20] = 60 - frames[damaged][20]
    result = decode_lines(close_together(*frames), "--wire", "D0")
    assert result.timeline[damaged] == "! damaged fast frame: wrong CRC"
    assert "fast frame 3" in result.timeline[1 - damaged]
    assert result.violations == []


def test_noise_behind_a_fast_frame_costs_no_packet(decode_lines):
    result = decode_lines(close_together(ANSWER, [40, 0]))
    assert [text.startswith("!") for text in result.timeline] == [False, True]


def test_bit_7_of_the_feedback_is_the_second_half_and_not_f_can_home(decode_lines):
    assert decode_lines(signals.feedback("80 30 05 00")).timeline[0].startswith("idle, second half;")
