"""The lines of a text file, whatever its encoding and line ends."""

import codecs
import io
from collections.abc import Callable, Iterator
from pathlib import Path

from dsd2010.tools.decode import limits
from dsd2010.tools.errors import UserError

_BLOCK_CHARACTERS = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLANKED = "\ufeff\u200b\x1a"  # stray byte-order marks, zero-width spaces and DOS's end of file


def read_lines(path: Path, progress: Callable[[float], None]) -> Iterator[str]:
    size = path.stat().st_size
    if size > limits.MOST_TEXT_BYTES:
        raise UserError(
            f"The file has {size / 1e9:.1f} GB; the limit for text is {limits.MOST_TEXT_BYTES // 10**9} GB. "
            "Save it as a sigrok session, or export only the changes."
        )
    with path.open("rb") as raw:
        encoding = _encoding(raw.read(4096))
        raw.seek(0)
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        text = io.TextIOWrapper(raw, encoding, errors)
        rest = ""
        count = 0
        while block := text.read(_BLOCK_CHARACTERS):
            for character in _BLANKED:
                block = block.replace(character, "")
            lines = (rest + block).split("\n")
            longest = max(lines, key=len)
            if len(longest) > limits.LONGEST_LINE:
                raise UserError(
                    f"Line {count + lines.index(longest) + 1} is longer than the limit of "
                    f"{limits.LONGEST_LINE:,} characters. Is this a VCD or CSV file?"
                )
            rest = lines.pop()
            count += len(lines)
            yield from lines
            progress(raw.tell() / size)
        yield rest


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if b"\0" not in head:
        return "utf-8"
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) * 0.4 and min(even, odd) < len(head) * 0.01:
        return "utf-16-be" if even > odd else "utf-16-le"
    raise UserError("This is a binary file, but no sigrok session. Save it as .sr, or export VCD or CSV.")
