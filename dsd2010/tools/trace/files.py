"""A trace as a sigrok session or a VCD file."""

import io
import itertools
import os
import re
import tempfile
import zipfile
from pathlib import Path

from dsd2010.tools.errors import UserError
from dsd2010.tools.trace.signals import Signal, Trace

# Tells our files, which can be made again, from a user's recordings, which cannot.
_MARK = "dsd trace, from emulated chips"
_VCD_START = f"$version {_MARK} $end\n"
_CHUNK_BYTES = 4 << 20


def check_destination(path: Path) -> None:
    """Recording takes minutes, so ask this first."""
    if path.suffix.lower() not in _FORMATS:
        raise UserError(f"{path} must end in .sr, for a sigrok session, or in .vcd.")
    try:
        if path.exists() and not _is_ours(path):
            raise UserError(
                f"{path} exists, and dsd trace did not write it. Remove it, or give another --out."
            )
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise _cannot_write(path, error) from error


def save(trace: Trace, path: Path) -> None:
    """An earlier trace stays whole until the new one is."""
    check_destination(path)
    data = _FORMATS[path.suffix.lower()](trace)
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.write_bytes(data)
            os.replace(draft, path)
    except OSError as error:
        raise _cannot_write(path, error) from error


def load_session(path: Path) -> Trace:
    """Reads only what `save` wrote."""
    if not _is_ours(path) or not zipfile.is_zipfile(path):
        raise UserError(f"{path} is no sigrok session from dsd trace.")
    with zipfile.ZipFile(path) as archive:
        names = re.findall(r"^probe\d+=(.+)$", archive.read("metadata").decode(), re.MULTILINE)
        samples = b"".join(archive.read(name) for name in archive.namelist() if name.startswith("logic-1-"))
    width = (len(names) + 7) // 8
    signals = {}
    for bit, name in enumerate(names):
        levels = samples[bit // 8 :: width].translate(bytes(byte >> bit % 8 & 1 for byte in range(256)))
        starts = [run.start() for run in re.finditer(rb"\x00+|\x01+", levels)]
        signals[name] = Signal(levels[0], tuple(starts[1:]))
    return Trace(signals, len(samples) // width)


def _cannot_write(path: Path, error: OSError) -> UserError:
    return UserError(f"Cannot write {path}: {error.strerror}. Give another --out.")


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == _MARK.encode()
    except zipfile.BadZipFile:
        with path.open("rb") as file:
            return file.read(len(_VCD_START)) == _VCD_START.encode()


def _session(trace: Trace) -> bytes:
    width = (len(trace.signals) + 7) // 8
    samples = b"".join(
        word.to_bytes(width, "little") * (end - start)
        for (start, word), (end, _) in itertools.pairwise([*trace.states(), (trace.length_us, 0)])
    )
    metadata = [
        "[global]",
        "sigrok version=0.5.2",
        "",
        "[device 1]",
        "capturefile=logic-1",
        f"total probes={len(trace.signals)}",
        "samplerate=1 MHz",
        "total analog=0",
        *(f"probe{number}={name}" for number, name in enumerate(trace.signals, 1)),
        f"unitsize={width}",
    ]
    chunk = _CHUNK_BYTES // width * width
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = _MARK.encode()
        archive.writestr("version", "2")
        archive.writestr("metadata", "\n".join(metadata) + "\n")
        for number, start in enumerate(range(0, len(samples), chunk), 1):
            archive.writestr(f"logic-1-{number}", samples[start : start + chunk])
    return file.getvalue()


def _vcd(trace: Trace) -> bytes:
    codes = [chr(ord("A") + bit) for bit in range(len(trace.signals))]
    lines = [
        "$timescale 1 us $end",
        "$scope module dsd2010 $end",
        *(f"$var wire 1 {code} {name} $end" for code, name in zip(codes, trace.signals, strict=True)),
        "$upscope $end",
        "$enddefinitions $end",
    ]
    before = None
    for time, word in trace.states():
        changed = -1 if before is None else word ^ before
        values = (f"{word >> bit & 1}{code}" for bit, code in enumerate(codes) if changed >> bit & 1)
        lines.append(f"#{time} {' '.join(values)}")
        before = word
    return (_VCD_START + "\n".join([*lines, f"#{trace.length_us}", ""])).encode()


_FORMATS = {".sr": _session, ".vcd": _vcd}
