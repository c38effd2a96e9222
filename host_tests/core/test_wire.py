import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsd2010.core import wire
from dsd2010.core.counters import Counters
from dsd2010.tools.sim.ports import Player
from host_tests.support.decoding import ListedLevels, counts
from host_tests.support.wire import FROM_BRIDGE, FROM_PIT, frame_levels

IDLE = 5000


class End:
    def __init__(self, is_pit):
        self.own, self.peer = (FROM_PIT, FROM_BRIDGE) if is_pit else (FROM_BRIDGE, FROM_PIT)
        self.played = []
        self.counters = Counters()
        self.source = ListedLevels([], wire.IDLE_US)
        self.wire = wire.WireEnd(self.source, Player(self.played.append), is_pit, self.counters)

    def from_peer(self, text="55 07 52"):
        """The last high half is part of the idle time."""
        return frame_levels(text, self.peer)[:-1]

    def hear(self, *bursts):
        for burst in bursts:
            self.source.add([*burst, IDLE])
        frames = []
        while (frame := self.wire.receive()) != wire.NOTHING or not self.source.is_empty:
            frames += [frame] if frame != wire.NOTHING else []
        return frames


@pytest.fixture(params=[True, False], ids=["pit", "bridge"])
def end(request):
    return End(request.param)


@pytest.mark.parametrize(("is_pit", "one", "zero"), [(True, 35, 250), (False, 270, 1050)])
def test_a_frame_goes_out_highest_bit_first_and_low_for_half_of_each_period(is_pit, one, zero):
    end = End(is_pit)
    end.wire.send(0xA105A4)
    assert end.played == [[{"1": one, "0": zero}[bit] for bit in "101000010000010110100100" for _ in "LH"]]


def test_every_contents_byte_is_received(end):
    for contents in range(256):
        frame = 0x55 << 16 | contents << 8 | 0x55 ^ contents
        assert end.hear(end.from_peer(f"{frame:06X}")) == [frame]
    assert counts(end.counters) == {}


def test_an_end_passes_over_its_own_frames(end):
    assert end.hear(frame_levels("F7 01 F6", end.own)[:-1], end.from_peer()) == [0x550752]
    assert counts(end.counters) == {}


@pytest.mark.parametrize(("low", "high"), [(0.7, 0.7), (1.3, 1.3), (1.3, 0.7)])
def test_halves_that_are_30_percent_off_are_taken(end, low, high):
    levels = [round(level * (high if index % 2 else low)) for index, level in enumerate(end.from_peer())]
    assert end.hear(levels) == [0x550752]


@pytest.mark.parametrize("factor", [0.6, 1.4])
def test_any_half_that_is_40_percent_off_damages_the_frame(end, factor):
    for index in range(47):
        levels = end.from_peer()
        levels[index] = round(levels[index] * factor)
        assert end.hear(levels) == [wire.DAMAGED]


def test_any_wrong_bit_fails_the_check(end):
    for bit in range(24):
        assert end.hear(end.from_peer(f"{0x550752 ^ 1 << bit:06X}")) == [wire.DAMAGED]
    assert counts(end.counters) == {"WIRE_DAMAGED": 24}


def test_a_cut_off_frame_is_counted_and_the_next_is_received(end):
    for cut in range(1, 47):
        assert end.hear(end.from_peer()[:cut], end.from_peer()) == [wire.DAMAGED, 0x550752]
    assert counts(end.counters) == {"WIRE_DAMAGED": 46}


@pytest.mark.parametrize("extra", [2, 48, 70_000])
def test_a_frame_that_goes_on_is_damaged(end, extra):
    assert end.hear(end.from_peer() + [270] * extra, end.from_peer()) == [wire.DAMAGED, 0x550752]


def test_a_glitch_does_not_damage_a_frame(end):
    first, *rest = end.from_peer()
    assert end.hear([100, 3, first - 103, *rest]) == [0x550752]
    assert counts(end.counters) == {"GLITCHES": 1}


def test_the_wire_is_not_quiet_while_a_frame_is_under_way(end):
    levels = end.from_peer()
    assert end.wire.is_quiet()
    end.source.add(levels[:10])
    assert (end.wire.receive(), end.wire.is_quiet()) == (wire.NOTHING, False)
    assert (end.hear(levels[10:]), end.wire.is_quiet()) == ([0x550752], True)


@given(st.booleans(), st.lists(st.integers(1, 12) | st.integers(1, 2000), max_size=150))
def test_noise_is_no_frame_and_the_next_is_received(is_pit, noise):
    end = End(is_pit)
    assert [frame for frame in end.hear(noise, end.from_peer()) if frame != wire.DAMAGED] == [0x550752]


def test_a_claim_keeps_the_wire_from_being_quiet_and_is_no_damage(end):
    end.source.add([16])
    assert (end.wire.receive(), end.wire.is_quiet()) == (wire.NOTHING, False)
    end.source.add([900, 16, IDLE])
    assert (end.wire.receive(), end.wire.is_quiet()) == (wire.NOTHING, True)
    assert end.hear([16, 300, *end.from_peer()]) == [0x550752]
    assert counts(end.counters) == {}


def test_only_the_pit_may_send_right_after_a_short_pulse(end):
    end.hear([])
    end.source.add([wire.CLAIM_US])
    assert end.wire.is_between_frames() == (end.own == FROM_PIT)


def test_endless_noise_does_not_hold_up_the_loop(end):
    end.source.add([30] * 100_000)
    assert (end.wire.receive(), end.source.is_empty) == (wire.NOTHING, False)
