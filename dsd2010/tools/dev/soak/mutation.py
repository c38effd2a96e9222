"""Damage to the bytes of a file, and to the levels of a line."""

import itertools
import random
import re
from collections.abc import Callable

_WORDS = (
    *(
        b"",
        b"0",
        b"-1",
        b"-0",
        b"255",
        b"256",
        b"65536",
        b"4294967296",
        b"9" * 30,
        b"9" * 5000,
        b"0x",
        b"1_0",
    ),
    *(b"1e308", b"1e999", b"1e-320", b"1e-999", b"0.5", b"nan", b"inf", b"-inf", b"NaN", b"Infinity"),
    *(
        b"true",
        b"null",
        b'""',
        b"[]",
        b"{}",
        b"[" * 2000,
        b"1979-05-27T07:32:00Z",
        b"0001-01-01T00:00:00+23:59",
    ),
    *(
        b'"',
        b"\\",
        b"\0",
        b"\x1b[2J",
        b"\xff\xfe",
        b"\xef\xbb\xbf",
        b"\n",
        b"\r",
        b",",
        b";",
        b"$end",
        b"#",
        b"%",
    ),
    *("²".encode(), "٣".encode(), "\u2028".encode(), b"\\ud800"),
)
_TOKEN = re.compile(rb"[\w.+-]+")


def mutated(data: bytes, chance: random.Random) -> bytes:
    """Never `data` itself. Half of the changes fall near the start, where formats have their headers."""
    result = data
    while result == data or chance.random() < 0.4:
        at = chance.randrange((min(len(result), 250) if chance.random() < 0.5 else len(result)) or 1)
        end = at + chance.choice((1, 2, 4, 16, 100))
        match chance.randrange(10):
            case 0 if result:
                middle, end = bytes((result[at] ^ 1 << chance.randrange(8),)), at + 1
            case 1:
                middle = chance.randbytes(end - at)
            case 2:
                middle = chance.choice((b"", b"\0", b"\xff")) * (end - at)
            case 3:
                middle, end = b"", len(result)
            case 4:
                middle = result[at:end] * chance.choice((2, 50))
            case 5:
                lines = result.splitlines(keepends=True) or [b""]
                at = end = result.rfind(b"\n", 0, at) + 1
                middle = chance.choice(lines)
            case _:
                token = _TOKEN.search(result, at)
                at, end = token.span() if token else (at, at)
                middle = chance.choice(_WORDS)
        result = result[:at] + middle + result[end:]
    return result


def overlaid(levels: list[int], others: list[int], after_us: int) -> list[int]:
    """Two senders on an open-drain line. Both lists begin low and have an even length."""
    edges = sorted(
        (at_us, index % 2)
        for start_us, part in ((0, levels), (after_us, others))
        for index, at_us in enumerate(itertools.accumulate(part[:-1], initial=start_us))
    )
    times = []
    pulls = 0
    for at_us, is_release in edges:
        pulls += -1 if is_release else 1
        if pulls == 1 - is_release:
            times.append(at_us)
    return [later - earlier for earlier, later in itertools.pairwise(times)] + levels[-1:]


def spiked(levels: list[int], chance: random.Random) -> list[int]:
    result = levels.copy()
    for _ in range(chance.choice((1, 1, 2, 5))):
        at = chance.randrange(len(result) - 1)
        width = min(chance.choice((2, 6, 8, 12, 20, 35)), result[at])
        before = chance.randint(0, result[at] - width)
        result[at : at + 1] = before, width, result[at] - before - width
    return result


def with_level_lost(levels: list[int], chance: random.Random) -> list[int]:
    at = chance.randrange(len(levels) - 3)
    return [*levels[:at], sum(levels[at : at + 3]), *levels[at + 3 :]]


def stretched(levels: list[int], chance: random.Random) -> list[int]:
    """An edge comes early or late, or a level lasts far too long."""
    result = levels.copy()
    at = chance.randrange(len(levels) - 2)
    if chance.random() < 0.5:
        shift = chance.choice((-result[at], result[at + 1])) * chance.randint(30, 90) // 100
        result[at] += shift
        result[at + 1] -= shift
    else:
        result[at] = result[at] * chance.randint(15, 100) // 10
    return result


def cut_off(levels: list[int], chance: random.Random) -> list[int]:
    at = 2 * chance.randrange(1, len(levels) // 2)
    return levels[:at] if chance.random() < 0.5 else levels[at:]


def with_burst(levels: list[int], chance: random.Random) -> list[int]:
    at = chance.randrange(len(levels) - 2)
    count = min(chance.randint(2, 30), len(levels) - 1 - at)
    noise = chance.choices(range(3, 3 * max(levels) // 2), k=count)
    return [*levels[:at], *noise, *levels[at + count :]]


TIMING_DAMAGE: tuple[Callable[[list[int], random.Random], list[int]], ...] = (
    spiked,
    with_level_lost,
    stretched,
    cut_off,
    with_burst,
)
