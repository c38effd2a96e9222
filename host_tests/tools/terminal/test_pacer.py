import random

import pytest

from dsd2010.tools.terminal.pacer import LONGEST_SLICE_MS, Pacer


@pytest.mark.parametrize("speed", [0.001, 0.5, 1, 10])
def test_uneven_naps_add_no_drift(speed):
    naps = random.Random(1)
    pacer, now, total_ms = Pacer(speed, 0.0), 0.0, 0
    while now < 100:
        now += naps.uniform(0.001, 0.004)
        total_ms += pacer.take_due_ms(now)
    assert total_ms == pytest.approx(now * 1000 * speed, abs=1)


@pytest.mark.parametrize(("stall_s", "made_up_ms"), [(0.3, 300), (3600, 500)])
def test_only_a_short_stall_is_made_up_for(stall_s, made_up_ms):
    pacer = Pacer(1, 0.0)
    assert sum(pacer.take_due_ms(stall_s) for _ in range(100)) == pytest.approx(made_up_ms, abs=1)


def test_a_speed_beyond_the_machine_gives_whole_slices():
    pacer = Pacer(1e308, 0.0)
    assert [pacer.take_due_ms(now) for now in (1, 1, 2)] == [LONGEST_SLICE_MS] * 3
