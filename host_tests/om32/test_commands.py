"""Every row of the text's table. Codes and figures are the text's."""

import itertools

import pytest

from host_tests.support.om32 import Board, message

G = 0x10
LOG, LINEAR, ALTERNATE, CLONE, LOW, HIGH, BLINK, RANDOM = range(4, 12)
PERCENT = {
    LINEAR: [0, 7, 13, 21, 27, 33, 41, 46, 50, 56, 62, 68, 75, 83, 91, 100],
    LOG: [0, 2, 3, 5, 7, 10, 13, 17, 24, 30, 37, 46, 56, 68, 83, 100],
}
SECONDS = [(1, 0.5), (2, 0.7), (3, 1.0), (4, 1.4), (5, 2.0), (6, 2.8), (7, 4.0)]
MULTIBIT = {2: 0x0C, 3: 0x0D, 4: 0x0E, 5: 0x0F, 6: 0x20, 7: 0x21}


@pytest.fixture
def board():
    return Board()


def runs(samples):
    return [(value, len(list(group))) for value, group in itertools.groupby(samples)]


def about(milliseconds):
    return pytest.approx(milliseconds, abs=1)


@pytest.mark.parametrize("scale", [LOG, LINEAR])
@pytest.mark.parametrize("variant", [0x00, G, 0x24, 0x34])
def test_a_level_or_level_pulse_with_no_time_holds_the_tables_percentage(board, scale, variant):
    for level, percent in enumerate(PERCENT[scale]):
        board.send(scale + variant, level, level)
        assert board.percent(level) == percent
    board.run(9)
    assert [board.percent(level) for level in range(16)] == PERCENT[scale]


@pytest.mark.parametrize(("index", "seconds"), SECONDS)
@pytest.mark.parametrize(("g", "factor"), [(0, 1), (G, 2)])
def test_a_delayed_level_fades_evenly_and_g_doubles_the_time(board, index, seconds, g, factor):
    board.send(LINEAR | g, 3, index << 4 | 15)
    levels = board.trace(seconds * factor + 0.1, lambda: board.levels[3])
    assert levels.index(1.0) == about(seconds * factor * 1000)
    assert levels[round(seconds * factor * 500)] == pytest.approx(0.5, abs=0.02)
    assert levels == sorted(levels)


def test_a_fade_starts_where_the_last_has_got_to(board):
    board.send(LINEAR, 0, 0x3F)
    board.run(0.5)
    board.send(LOG, 0, 0x15)
    levels = board.trace(0.6, lambda: board.percent(0))
    assert (levels[0], levels[-1]) == (about(51), 10)
    assert levels == sorted(levels, reverse=True)


@pytest.mark.parametrize(("index", "seconds"), SECONDS)
@pytest.mark.parametrize(("command", "percent", "factor"), [(0x28, 24, 1), (0x39, 50, 2)])
def test_a_level_pulse_goes_back_to_the_level_before(board, index, seconds, command, percent, factor):
    board.send(LINEAR, 0, 2)
    board.send(command, 0, index << 4 | 8)
    samples = board.trace(seconds * factor + 0.1, lambda: board.percent(0))
    assert runs(samples) == [(percent, about(seconds * factor * 1000)), (13, about(100))]


def test_a_level_pulse_during_another_goes_back_to_the_level_before_both(board):
    board.send(0x29, 0, 0x1F)
    board.send(0x29, 0, 0x18)
    board.run(0.6)
    assert board.on() == []


def test_a_level_pulse_in_the_afterglow_goes_back_to_that_level_and_stays(board):
    board.send(HIGH, 0)
    board.send(LOW | G, 0)
    board.run(0.05)
    before = board.percent(0)
    board.send(0x29, 0, 0x1F)
    board.run(1.5)
    assert 0.8 * before < board.percent(0) <= before < 60


@pytest.mark.parametrize(("command", "during"), [(LOW, 0), (HIGH, 100)])
@pytest.mark.parametrize(("time", "sixtieths"), [(1, 1), (30, 30), (63, 63), (100, 63)])
def test_a_pulse_lasts_its_sixtieths_and_ends_at_the_opposite(board, command, during, time, sixtieths):
    board.send(command, 31, time)
    first, last = runs(board.trace(1.5, lambda: board.percent(31)))
    assert (first, last[0]) == ((during, about(sixtieths * 1000 / 60)), 100 - during)


def test_time_0_is_for_good_or_once(board):
    for command, on in ((HIGH, [5]), (LOW, []), (BLINK, [5]), (BLINK, [])):
        board.send(command, 5)
        assert runs(board.trace(1.2, board.on)) == [(on, 1200)]


def test_blinking_does_not_drift_even_across_the_wrap_of_the_clock():
    board = Board(now=2**30 - 5000)
    board.send(BLINK, 0, 7)
    phases = runs(board.trace(11.8, board.on))
    assert [length for _, length in phases[:100]] == [about(7000 / 60)] * 100
    assert sum(length for _, length in phases[:100]) == about(700_000 / 60)


def test_a_late_poll_loses_no_time(board):
    board.send(HIGH, 0, 30)
    board.now += 300
    assert runs(board.trace(0.4, board.on))[0] == ([0], about(200))


def test_of_two_alternating_outputs_exactly_one_is_on(board):
    board.send(ALTERNATE, 31, 12)
    assert runs(board.trace(0.75, board.on))[:3] == [
        ([31], about(200)),
        ([0], about(200)),
        ([31], about(200)),
    ]


def test_random_changes_only_with_its_period_and_is_on_half_the_time(board):
    board.take(message(RANDOM, 0, 3) + message(RANDOM, 1, 3))
    samples = board.trace(20, board.on)
    assert all(min(length % 50, -length % 50) <= 1 for _, length in runs(samples))
    for pattern in ([], [0], [1], [0, 1]):
        assert 0.17 < samples.count(pattern) / len(samples) < 0.33


def test_random_with_time_0_is_one_throw(board):
    board.take(b"".join(message(RANDOM, output) for output in range(32)))
    ((on, _),) = runs(board.trace(1.5, board.on))
    assert 6 < len(on) < 26


def test_with_g_a_lamp_glows_up_and_dies_away_more_slowly(board):
    board.send(HIGH | G, 0)
    up = board.trace(0.5, lambda: board.levels[0])
    board.send(LOW | G, 0)
    down = board.trace(0.5, lambda: board.levels[0])
    assert (up, down) == (sorted(up), sorted(down, reverse=True))
    assert 100 < up.index(1) < 200 < down.index(0) <= 333
    assert min(len(set(up)), len(set(down))) > 15


@pytest.mark.parametrize("command", [0x03, ALTERNATE, HIGH, BLINK, RANDOM, 0x0C, 0x20, 0x22, 0x25, 0x2A])
def test_only_with_g_are_there_levels_between_on_and_off(command):
    for g in (0, G):
        board = Board()
        board.send(HIGH, 1)
        board.send(command | g, 0, 21)
        seen = set(itertools.chain(*board.trace(3, lambda board=board: board.levels[:3])))
        assert bool(seen - {0, 1}) == bool(g)


def test_a_clone_keeps_its_state_until_the_sources_next_event_and_is_then_the_same(board):
    board.send(BLINK | G, 4, 30)
    board.run(0.2)
    board.send(CLONE, 2, 4)
    assert runs(board.trace(0.25, board.on)) == [([4], 250)]
    board.run(0.1)
    pairs = board.trace(2, lambda: (board.levels[2], board.levels[4]))
    assert len(set(pairs)) > 20
    assert all(copy == source for copy, source in pairs)


def test_a_clone_follows_random_and_commands_until_it_gets_one_of_its_own(board):
    board.send(CLONE, 9, 32)
    board.send(RANDOM, 0, 1)
    assert {tuple(on) for on in board.trace(1, board.on)} == {(), (0, 9)}
    board.send(HIGH, 9)
    board.send(LOW, 0)
    assert board.on() == [9]


def test_source_0_is_the_output_itself(board):
    board.send(HIGH, 3, 30)
    board.send(CLONE, 3, 0)
    board.send(HIGH, 0)
    board.run(0.6)
    assert board.on() == [0]


def test_clones_of_clones_follow_and_a_ring_of_them_does_no_harm(board):
    for output, source in ((1, 2), (2, 3), (10, 11), (11, 10)):
        board.send(CLONE, output, source)
    board.send(HIGH, 3)
    board.run(0.1)
    assert (board.on(), board.logic.is_idle()) == ([1, 2, 3], True)


@pytest.mark.parametrize(
    ("count", "command"), [*MULTIBIT.items(), (6, 0x22), (7, 0x23), (6, 0x24), (7, 0x25)]
)
def test_multibit_sets_its_outputs_lowest_bit_first_round_the_end_and_no_others(board, count, command):
    board.send(HIGH, 30)
    board.send(HIGH, count - 1)
    for pattern in range(128):
        board.send(command, 31, pattern)
        chosen = [(31 + bit) % 32 for bit in range(count) if pattern >> bit & 1]
        assert board.on() == sorted([30, count - 1, *chosen])


@pytest.mark.parametrize(
    ("command", "options", "kept_goes_dark", "is_at_once"),
    [
        *((MULTIBIT[count], 0x00, False, False) for count in range(3, 8)),
        *((MULTIBIT[count], 0x20, True, False) for count in range(3, 6)),
        *((MULTIBIT[count], 0x40, False, True) for count in range(3, 6)),
        (0x22, 0, True, False),
        (0x23, 0, True, False),
        (0x24, 0, False, True),
        (0x25, 0, False, True),
    ],
)
def test_with_g_multibit_has_a_dark_third_of_a_second(board, command, options, kept_goes_dark, is_at_once):
    board.send(0x0D, 0, 0b011)
    board.send(command | G, 0, 0b110 | options)
    old, kept, new = zip(*board.trace(0.6, lambda: board.levels[:3]), strict=True)
    assert (old[333], kept[333]) == (0, 0 if kept_goes_dark else 1)
    assert new.count(0) == pytest.approx(8 if is_at_once else 342, abs=2)
    assert board.levels[:3] == [0, 1, 1]


@pytest.mark.parametrize("count", range(2, 8))
def test_multiblink_blinks_those_that_are_on_in_step_and_leaves_the_rest(board, count):
    last = count - 2
    board.send(LINEAR, 31, 1)
    board.send(BLINK, last, 5)
    board.send(HIGH, last + 1)
    board.run(0.1)
    assert board.levels[last] == 0
    board.send(0x28 + count, 31, 15)
    lit, dark = ([last, last + 1, 31], about(250)), ([last + 1], about(250))
    assert runs(board.trace(0.9, board.on))[:3] == [lit, dark, lit]


def test_multiblink_right_after_multibit_takes_the_new_aspect(board):
    board.send(0x0C, 0, 0b01)
    board.take(message(0x0C | G, 0, 0b10) + message(0x2A, 0, 15))
    board.run(0.4)
    assert {tuple(on) for on in board.trace(1, board.on)} == {(), (1,)}


def test_a_signal_goes_from_green_through_yellow_to_red_and_stays_there(board):
    board.send(HIGH, 0)
    board.send(0x03, 30, 120)
    assert runs(board.trace(2.5, board.on)) == [([31], about(2000)), ([30], about(500))]
    board.send(0x03, 30, 120)
    assert board.on() == [30]


def test_what_the_table_lacks_is_skipped_and_counted(board):
    known = {
        code | g for code in (*range(0x03, 0x10), *range(0x20, 0x26), *range(0x28, 0x30)) for g in (0, G)
    }
    unknown = set(range(128)) - known | {CLONE | G}
    for command in unknown:
        board.send(command, 0, 15)
    board.send(HIGH, 32)
    board.run(0.02)
    assert (board.on(), board.logic.unknown, board.logic.obeyed) == ([], len(unknown) + 1, 0)
    assert [led.is_high for led in board.leds] == [False, True]
