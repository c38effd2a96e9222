"""Names, numbers and rates, as files and users write them and as they are shown."""

import re
import unicodedata

_LONGEST_SHOWN = 60
_RATE = re.compile(r"(\d{1,12}(?:[.,]\d{1,12})?(?:e\d)?)\s*([kmg]?)(?:hz|s/s|sa/s|sps)?", re.IGNORECASE)
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_HIGHEST_RATE = 1e11

UNIT_US = {"s": 1e6, "ms": 1e3, "us": 1.0, "ns": 1e-3, "ps": 1e-6, "fs": 1e-9}


def mended(text: str) -> str:
    """Text read with `surrogateescape`: bytes that are no UTF-8 count as Windows-1252."""
    text = re.sub("[\udc80-\udcff]", lambda byte: _from_windows(byte[0]), text)
    return unicodedata.normalize("NFC", text)


def _from_windows(escaped: str) -> str:
    return escaped.encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def printable(text: str, longest: int = _LONGEST_SHOWN) -> str:
    """Somebody else's text, with nothing left in it that a terminal would obey."""
    shown = "".join(each if each.isprintable() else ascii(each)[1:-1] for each in mended(text[:longest]))
    return shown + ("..." if len(text) > longest else "")


def parse_rate(text: str) -> float | None:
    """Hertz from `24 MHz`, `50k` or `1000000`."""
    found = _RATE.fullmatch(text.strip())
    if not found:
        return None
    rate = float(found[1].replace(",", ".")) * _PREFIXES[found[2].lower()]
    return rate if 1 <= rate <= _HIGHEST_RATE else None


def rate_text(hertz: float) -> str:
    if hertz >= 1e6:
        return f"{hertz / 1e6:g} MHz"
    return f"{hertz / 1e3:g} kHz" if hertz >= 1e3 else f"{hertz:g} Hz"


def duration_text(us: float) -> str:
    return f"{round(us / 1000, 3):.9g} ms" if us >= 2000 else f"{round(us, 2):g} µs"


def hex_text(data: bytes) -> str:
    return data.hex(" ").upper()
