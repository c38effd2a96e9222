import random

import pytest

from host_tests.support import rail, wire
from host_tests.tools.decode import signals

TARGET_5 = wire.frame_levels("A1 05 A4", wire.FROM_PIT)
FAST = wire.fast_frame_levels("03 40 05 00 00 00 00", False)
INFOS = "58 59 5A 4C 05 1E"
PAUSES = (2100, 2100, 5100)


def changed(lengths, index, length):
    return [*lengths[:index], length, *lengths[index + 1 :]]


def rail_line(lengths):
    return [signals.from_lengths(lengths)]


def motorola(**timing):
    return rail_line(rail.motorola_pair_levels(rail.motorola_bits(226, True), **timing))


def test_a_healthy_table_in_plain_words(decode_lines):
    result = decode_lines(list(signals.whole_table().values()))
    assert set(result.timeline) == {
        "accessory 225 red on  [B9 F8 41]",
        "accessory 226 green on  [00 C8 F3]",
        "pit to bridge: target 5  [A1 05 A4]",
        "bridge to pit: position 30  [55 1E 4B]",
        "pit to bridge, fast frame 3: GO, right; target 5  [03 40 05 00 00 00 00]",
        "bridge to pit, fast frame 3: move active, turning; position 30; sensor 200; motor current 20; "
        "cell value 0; no errors  [03 21 00 1E C8 14 00]",
        "pit to PC: sync  [58 59 5A]",
        "pit to PC: target 5; position 30  [4C 05 1E]",
        "PC to pit: target 5  [C4 05 00]",
        "PC to pit: GO on, right  [C1 40 42]",
        "speed 40  [24 28]",
        "write 64 to CV 902  [7F 85 40]",
        "functions: F1 running, F3 horn  [60 05]",
        "move active, turning; position 30; target 5; E5: jammed at a mark  [21 30 05 08]",
        "move active, turning; position 30; target 5; no errors; 16 contacts of other modules  "
        "[21 30 05 00 A5 3C]",
    }
    assert result.violations == []


@pytest.mark.parametrize(("seed", "rate"), [(1, 250_000), (2, 1_000_000), (3, 3_000_000)])
def test_channels_are_found_in_any_order_and_under_misleading_names(decode_lines, seed, rate):
    table = signals.whole_table()
    roles = random.Random(seed).sample(list(table), len(table))
    result = decode_lines([table[role] for role in roles], "--json", names=list(map(str, table)), rate=rate)
    assert result.roles == {role: number for number, role in enumerate(roles) if role}
    times = [each["t"] for each in result.objects]
    assert len(times) == 16
    assert times == sorted(times)
    assert "violations" not in result.err


@pytest.mark.parametrize("rate", [20_000, 50_000, 100_000])
def test_slow_sampling_makes_no_violations(decode_lines, rate):
    result = decode_lines(list(signals.whole_table().values()), rate=rate)
    assert "too coarse" in result.out
    assert result.violations == []


def test_the_rails_other_traffic_makes_no_violations_and_no_commands(decode_lines):
    result = decode_lines(rail_line(rail.mixed_traffic(3)))
    assert result.violations == []
    assert all(text.startswith("locomotive") for text in result.timeline)


def test_noise_is_no_protocol(decode_lines):
    generator = random.Random(0)
    means = (15, 60, 100, 300, 1000, 6000)
    lines = [
        signals.from_lengths([1 + generator.expovariate(1 / mean) for _ in range(300_000 // mean)])
        for mean in means
    ]
    result = decode_lines([*lines, signals.from_lengths([25] * 5000), (1, [])])
    assert (result.code, result.roles) == (1, {})
    assert "No channel carries a protocol" in result.err


@pytest.mark.parametrize(
    ("lines", "violation"),
    [
        ([signals.dcc("B9 F8 41", "B9 F8 41", preamble=7)], "preamble: 9 bits, limit at least 10 bits"),
        ([signals.dcc("B9 F8 41", one=(30, 30))], "half of a one: 30 µs, limit at least 35 µs"),
        ([signals.dcc("B9 F8 41", one=(84, 84))], "half of a one: 84 µs, limit at most 77 µs"),
        (
            [signals.dcc("B9 F8 41", one=(42, 42), zero=(70, 70))],
            "half of a zero: 70 µs, limit at least 78 µs",
        ),
        ([signals.dcc("B9 F8 41", zero=(100, 12_000))], "half of a zero: 12 ms, limit at most 10.5 ms"),
        (
            rail_line(changed(rail.dcc_levels(225, False), 36, 20)),
            "half of a zero: 20 µs, limit at least 78 µs",
        ),
        (motorola(short=33), "short pulse: 33 µs, limit at most 30 µs"),
        (motorola(cell=125, long=100), "bit cell: 125 µs, limit at most 118 µs"),
        (motorola(gap=2500), "pause between the two copies: 2.5 ms, limit at most 1500 µs"),
        (motorola(gap=200), "pause between the two copies: 200 µs, limit at least 300 µs"),
        (
            [signals.single_wire(changed(TARGET_5, 0, 50))],
            "half of a one from the pit: 50 µs, limit at most 46.55 µs",
        ),
        (
            [signals.single_wire(changed(FAST, 3, 60), FAST)],
            "level of a fast frame: 60 µs, limit at most 54 µs",
        ),
        (
            [signals.single_wire([*FAST[:-1], 900, *FAST], FAST)],
            "idle time between frames: 900 µs, limit at least 1500 µs",
        ),
        ([signals.single_wire(FAST, [4000, 0])], "time held low: 4 ms, limit at most 1500 µs"),
        (signals.susi("24 00", "60 00", pause=4936), "pause after a command: 5 ms, limit at least 9 ms"),
        (signals.susi("24 00", "60 00", half=30), "clock high: 30 µs, limit at least 48 µs"),
        (
            signals.susi("24 00", "24 00", pause=247_952),
            "time until the command is repeated: 250 ms, limit at most 200 ms",
        ),
        (signals.feedback("00 01 01 00", half=4000), "clock low: 4 ms, limit at least 4.5 ms"),
        (signals.s88("00 01 01 00", half=10), "clock high: 10 µs, limit at least 20 µs"),
        (signals.s88("00 01 01 00", delay=18), "data after the rising clock: 18 µs, limit at most 14 µs"),
        (
            [signals.serial(INFOS, pauses=(2100, 2100, 3000), bit_us=104)],
            "pause between infos: 2.998 ms, limit at least 3.958 ms",
        ),
        (
            [signals.serial("C4 05 00 C4 05 00", pauses=(0, 0, 0, 0, 300_000), bit_us=104)],
            "pause inside a command: 301.04 ms, limit at most 250 ms",
        ),
    ],
)
def test_a_violation_names_its_measure_and_its_limit(decode_lines, lines, violation):
    assert violation in decode_lines(lines).violations


def test_a_wrong_baud_rate_shows_once_the_channel_is_given(decode_lines):
    result = decode_lines([signals.serial("55 55", (5000,), bit_us=90)], "--rs232-to-pit", "D0")
    assert "bit time: 90 µs, limit at least 98.96 µs" in result.violations


def test_what_the_sampling_can_explain_is_no_violation(decode_lines):
    lines = signals.s88("00 01 01 00", half=18)
    assert decode_lines(lines, rate=1_000_000).violations
    assert not decode_lines(lines, rate=200_000).violations


def test_a_spike_is_shown_and_costs_no_packet(decode_lines):
    lengths = rail.dcc_levels(225, False)
    result = decode_lines(rail_line([*lengths[:36], 40, 2, 58, *lengths[37:]]))
    assert result.timeline == [
        "accessory 225 red on  [B9 F8 41]",
        "! spike of 2 µs, which the firmware ignores",
    ]


def test_damaged_packets_are_shown_but_are_no_json(decode_lines):
    bad_frame = wire.frame_levels("A1 05 A5", wire.FROM_PIT)
    lines = [
        signals.dcc("B9 F8 40", "FF 00 FF"),
        signals.single_wire(bad_frame, changed(FAST, 1, 40), TARGET_5),
        signals.serial("C4 05 C1 01 01"),
    ]
    assert sum(text.startswith("!") for text in decode_lines(lines).timeline) == 4
    found = {each["bytes"] for each in decode_lines(lines, "--json").objects}
    assert found == {"FF 00 FF", "A1 05 A4", "C1 01 01"}


@pytest.mark.parametrize("text", [INFOS, "C4 05 00 C1 40 42"])
def test_rs232_is_read_on_either_side_of_the_level_shifter(decode_lines, text):
    _, edges = signals.serial(text, PAUSES)
    assert " ".join(each["bytes"] for each in decode_lines([(0, edges)], "--json").objects) == text


def test_infos_before_the_first_sync_are_read(decode_lines):
    result = decode_lines([signals.serial(f"00 41 C8 00 {INFOS}", (5100, 2100, 2100))])
    assert result.timeline[0] == "pit to PC: sensor 200; motor current 0  [41 C8 00]"


def test_feedback_is_read_without_its_strobe(decode_lines):
    result = decode_lines(signals.feedback("00 01 00 00", "00 01 00 00")[:2], "--json")
    assert [each["bytes"] for each in result.objects] == ["00 01 00 00"] * 2


def test_a_flag_overrides_what_was_found(decode_lines):
    lines = [signals.dcc("FF 00 FF", "FF 00 FF"), signals.dcc("B9 F8 41")]
    assert decode_lines(lines).roles == {"rail": 0}
    for flags in (("--rail", "1"), ("--rail", "d1"), ("--ignore", "D0")):
        assert decode_lines(lines, *flags).timeline == ["accessory 225 red on  [B9 F8 41]"]


@pytest.mark.parametrize("role", [role for role in signals.whole_table() if role])
def test_any_role_can_be_given_to_a_dead_or_a_wrong_line(decode_lines, role):
    for number in (0, 1):
        result = decode_lines([(0, []), signals.dcc("B9 F8 41")], f"--{role}", number)
        assert result.roles.get(role) == number or "needs another line" in result.err


@pytest.mark.parametrize("begin", [5150, 5570, 6200, 7300, 9000, 12_345, 21_000])
def test_a_recording_that_begins_inside_packets_makes_no_violations(decode_lines, begin):
    table = signals.whole_table()
    lines = [
        ((first + sum(edge <= begin for edge in edges)) % 2, [edge - begin for edge in edges if edge > begin])
        for first, edges in table.values()
    ]
    flags = [word for number, role in enumerate(table) if role for word in (f"--{role}", number)]
    assert decode_lines(lines, *flags).violations == []
