"""TOML files that people edit: in any editor's encoding, with errors that name their line."""

import codecs
import difflib
import os
import re
import tempfile
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dsd2010.tools.errors import UserError
from dsd2010.tools.settings.kinds import integer

_LARGEST_BYTES = 1_000_000
_MOST_PROBLEMS = 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEADER = re.compile(r"\s*\[([^\]=,]+)\]\s*(?:#|$)")
_KEY = re.compile(r"\s*([^=#]+?)\s*=")


class TomlFile:
    """Collects the problems that its reader finds, so that the user sees all of them at once."""

    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        self._problems: list[tuple[int, str]] = []
        text, self.is_encoding_guessed = _decoded(data)
        # Pasted text brings no-break spaces, and old Windows tools end a file with Ctrl-Z.
        self._lines = re.split(r"\r*\n|\r", text.replace("\xa0", " ").lstrip("\ufeff").rstrip("\x1a\0"))
        try:
            self.content: dict[str, Any] = tomllib.loads("\n".join(self._lines) + "\n")
        except (ValueError, RecursionError) as error:
            raise UserError(self._syntax_error(str(error))) from None
        try:
            repr(self.content)
        except ValueError:  # no message could quote it
            raise UserError(f"{source} holds a number with thousands of digits.") from None

    def check_format(self, newest: int, what: str) -> None:
        version = integer(self.content.get("format"))
        if version is None or version < 1:
            raise UserError(f"{self.source} is not {what}: it lacks the line `format = {newest}` at its top.")
        if version > newest:
            raise UserError(
                f"{self.source} has format {version}, but this dsd reads up to {newest}. Update dsd."
            )

    def check_keys(self, known: Collection[str]) -> None:
        for key in self.content.keys() - set(known):
            close = difflib.get_close_matches(key.lower(), known, 1)
            hint = f"Did you mean {close[0]}?" if close else f"Known are {', '.join(known)}."
            self._problems.append((self._line_of((key,)), f"{key!r} does not belong here. {hint}"))

    def table(self, *path: str) -> dict[str, Any]:
        """Empty if the file has none."""
        found: Any = self.content
        for key in path:
            found = found.get(key, {})
            if not isinstance(found, dict):
                self._problems.append((self._line_of(path), f"{key} must be a section: [{'.'.join(path)}]."))
                return {}
        return dict(found)

    @contextmanager
    def at(self, *path: str) -> Iterator[None]:
        """A UserError in here becomes a problem on the line of that key."""
        try:
            yield
        except UserError as error:
            self._problems.append((self._line_of(path), str(error)))

    def raise_problems(self) -> None:
        lines = [f"{self._place(line)}: {text}" for line, text in sorted(set(self._problems))]
        if len(lines) > _MOST_PROBLEMS:
            lines[_MOST_PROBLEMS:] = [f"... and {len(lines) - _MOST_PROBLEMS} more"]
        if lines:
            raise UserError("\n".join(lines))

    def _place(self, line: int) -> str:
        return f"{self.source}, line {line}" if line else self.source

    def _line_of(self, path: tuple[str, ...]) -> int:
        """No TOML library tells it. Inside an inline table, it is the line on which that begins."""
        section: tuple[str, ...] = ()
        nearest = 0
        for number, line in enumerate(self._lines, 1):
            if header := _HEADER.match(line):
                here = section = _parts(header[1])
            elif key := _KEY.match(line):
                here = section + _parts(key[1])
            else:
                continue
            if here[: len(path)] == path:
                return number
            if here == path[: len(here)]:
                nearest = number
        return nearest

    def _syntax_error(self, message: str) -> str:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", message)
        if not found:
            return f"{self.source} is not TOML: {message}."
        line = self._lines[int(found[2]) - 1].strip()
        hint = 'Text needs straight quotes ("), and a number none.'
        if "overwrite" in found[1] or "twice" in found[1]:
            hint = "It is there twice."
        elif "=" not in line:
            hint = "A line is NAME = VALUE, a [section] or a # comment."
        return f"{self._place(int(found[2]))}: cannot read {line[:60]!r}: {found[1]}. {hint}"


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > _LARGEST_BYTES:
        raise UserError(f"{path} is too large to hold settings.")
    return data


def write_file(path: Path, text: str) -> None:
    """The old file stays until the new one is whole."""
    try:
        real = path.resolve()
        if real.exists() and not real.is_file():
            real.write_text(text, encoding="utf-8")
            return
        with tempfile.TemporaryDirectory(dir=real.parent) as folder:
            draft = Path(folder, real.name)
            with draft.open("w", encoding="utf-8") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(real)
    except OSError as error:
        raise UserError(f"Cannot write {path}: {error.strerror}.") from error


def _parts(key: str) -> tuple[str, ...]:
    return tuple(part.strip().strip("\"'") for part in key.split("."))


def _decoded(data: bytes) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding), False
    except UnicodeDecodeError:
        return "".join(map(_decoded_line, data.splitlines(keepends=True))), True


def _decoded_line(line: bytes) -> str:
    """One line from an old editor must not spoil the others."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")
