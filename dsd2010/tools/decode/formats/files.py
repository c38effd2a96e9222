"""Opens a recording. Its contents tell the format, not its name."""

import itertools
import re
from pathlib import Path

from dsd2010.tools.decode import limits
from dsd2010.tools.decode.formats.csv_file import read_csv
from dsd2010.tools.decode.formats.session_file import read_session
from dsd2010.tools.decode.formats.text_file import read_lines
from dsd2010.tools.decode.formats.vcd_file import read_vcd
from dsd2010.tools.decode.recording import ReadOptions, Recording
from dsd2010.tools.decode.text import printable
from dsd2010.tools.errors import UserError

_VCD_KEYWORD = re.compile(r"(^|\s)\$(var|timescale|enddefinitions|scope|date)\b")
_LONGEST_PATH = 300


def read_recording(path: Path, options: ReadOptions) -> Recording:
    name = printable(str(path), _LONGEST_PATH)
    try:
        return _read(path, options)
    except OSError as error:
        raise UserError(f"{name}: {error.strerror or error}.") from None
    except UserError as error:
        raise UserError(f"{name}: {error}") from None


def _read(path: Path, options: ReadOptions) -> Recording:
    size = path.stat().st_size
    if not path.is_file():
        raise UserError("This is a folder, a pipe or a device. Give a saved file.")
    if not size:
        raise UserError("The file is empty.")
    with path.open("rb") as file:
        if file.read(4) in (b"PK\x03\x04", b"PK\x05\x06"):
            return read_session(path, options)
    lines = read_lines(path, options.progress)
    head = list(itertools.islice(lines, limits.MOST_HEADER_LINES))
    reader = read_vcd if any(map(_VCD_KEYWORD.search, head)) else read_csv
    return reader(itertools.chain(head, lines), options)
