"""Damaged files for the host's tools. Each must work, or end in an error that is meant for the user."""

import contextlib
import io
import itertools
import random
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

from dsd2010.tools.decode.job import decode_file
from dsd2010.tools.decode.roles import Role
from dsd2010.tools.dev.soak import rail
from dsd2010.tools.dev.soak.mutation import mutated
from dsd2010.tools.dev.soak.verdict import Figures, Hang, Violation, cpu_limit, expect
from dsd2010.tools.errors import UserError
from dsd2010.tools.layout import angle_file
from dsd2010.tools.neighbours.sfr import backup_file as sfr_file
from dsd2010.tools.neighbours.sfr.tables import TABLES as SFR_TABLES
from dsd2010.tools.neighbours.sfr.tables import Entry
from dsd2010.tools.settings import backup_file, names
from dsd2010.tools.settings.kinds import TABLES as BOARD_TABLES
from dsd2010.tools.trace.files import save
from dsd2010.tools.trace.signals import Signal, Trace

_HANG_S = 10
_NAMES = {1: "Einfahrt", 7: "Schuppen Süd", 48: 'Gleis "3"'}


def fuzz(
    read: Callable[[Path], object], samples: Sequence[bytes], chance: random.Random, files: int
) -> Figures:
    figures = Figures()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        for sample in samples:
            path.write_bytes(sample)
            read(path)  # or the damage would test nothing
        for _ in range(files):
            data = _damaged(chance.choice(samples), chance)
            path.write_bytes(data)
            figures.add("files")
            try:
                with cpu_limit(_HANG_S):
                    read(path)
            except UserError:
                figures.add("refused with a reason")
            except (Exception, Hang) as error:
                raise Violation(f"{error!r:.200} from a file that begins {data[:300]!r}") from error
    return figures


def _damaged(sample: bytes, chance: random.Random) -> bytes:
    """Most damage to an archive goes inside it, or its checksums would catch all."""
    if not sample.startswith(b"PK") or chance.random() < 0.3:
        return mutated(sample, chance)
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(sample)) as source, zipfile.ZipFile(result, "w") as archive:
        chosen = chance.choice([*source.namelist(), "metadata", "metadata"])
        for name in source.namelist():
            data = mutated(source.read(name), chance) if name == chosen else source.read(name)
            archive.writestr(zipfile.ZipInfo(name), data)
    return result.getvalue()


def _captures() -> list[bytes]:
    lines = {
        "DCC": rail.track_levels(5, False),
        "Motorola": rail.track_levels(5, True),
        "Wire": [half for bit in f"{0xA105A4:024b}" for half in [35 if bit == "1" else 250] * 2][:-1],
        "RS232": [312, 104, 312, 312, 104, 104, 104, 104, 520, 104, 936],  # C4 05 00
    }
    signals = {
        name: Signal(1, tuple(itertools.accumulate(each, initial=2000))) for name, each in lines.items()
    }
    trace = Trace(signals, 16_000)
    samples = []
    with tempfile.TemporaryDirectory() as folder:
        for name in ("capture.sr", "capture.vcd"):
            save(trace, Path(folder, name))
            samples.append(Path(folder, name).read_bytes())
    layouts: tuple[tuple[str, str, Callable[[int], str]], ...] = (
        ("Time [s]", ",", lambda us: f"{us / 1e6:.9f}"),
        ("Zeit (ms)", ";", lambda us: f"{us / 1e3}".replace(".", ",")),
        ("Time [s]", ",", lambda us: f"2024-05-01T10:00:00.{us:06}000+00:00"),
    )
    for title, separator, time_of in layouts:
        rows = [[title, *lines]]
        rows += [[time_of(us), *(str(word >> bit & 1) for bit in range(4))] for us, word in trace.states()]
        samples.append("".join(separator.join(row) + "\n" for row in rows).encode())
    return [samples[0], samples[1], *samples]


def run_captures(chance: random.Random, files: int) -> Figures:
    def decode(path: Path) -> None:
        wishes = (
            {chance.choice(list(Role)): "0"}
            if path.read_bytes() not in samples and chance.random() < 0.3
            else {}
        )
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            decode_file(path, None, (), wishes, as_json=chance.random() < 0.5)

    samples = _captures()
    return fuzz(decode, samples, chance, files)


def run_angle_file(chance: random.Random, files: int) -> Figures:
    return fuzz(angle_file.load, [angle_file.encode(22.5, 48)], chance, files)


def run_backups(chance: random.Random, files: int) -> Figures:
    """What is accepted must also apply to both boards, and be written out again."""
    image = {board: dict(enumerate(table.defaults)) for board, table in BOARD_TABLES.items()}

    def restore(path: Path) -> None:
        backup = backup_file.load_backup(path)
        for board, present in image.items():
            bytes(backup.applied_to(board, present).values())
        again = backup_file.parse_backup(backup_file.backup_text(backup))
        expect(
            (again.values, again.names) == (backup.values, backup.names), "it is written otherwise than read"
        )

    lines = backup_file.backup_text(backup_file.backup_of(image, _NAMES)).encode().splitlines(keepends=True)
    # Short samples are quick, and the damage hits what matters more often.
    needed = (b"[", b"format")
    samples = [
        b"".join(
            line.partition(b"  #")[0].rstrip() + b"\n"
            for line in lines
            if line.startswith(needed) or (not line.startswith(b"#") and chance.random() < 0.08)
        )
        for _ in range(30)
    ]
    return fuzz(restore, samples, chance, files)


def run_names(chance: random.Random, files: int) -> Figures:
    def load_and_save(path: Path) -> None:
        loaded = names.load_names(path)
        expect(names.save_names(loaded, path) == loaded == names.load_names(path), "saving changes the names")

    return fuzz(load_and_save, [f"format = 1\n{names.names_section(_NAMES)}".encode()], chance, files)


def run_sfr_backups(chance: random.Random, files: int) -> Figures:
    def restore(path: Path) -> None:
        for table, entries in sfr_file.load(path, lambda _warning: None).items():
            for entry in entries.values():
                table.encode(entry)

    contents = {table: {1: Entry("Köf II", table.fresh().values)} for table in SFR_TABLES}
    return fuzz(restore, [sfr_file.as_text(contents).encode()], chance, files)
