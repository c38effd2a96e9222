"""A board at MicroPython's raw prompt: what it is, and its files."""

import ast
import base64
import contextlib
import io
import re
import struct
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from mpremote.transport import TransportError, TransportExecError

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash import advice, port

Listing = dict[str, str | None]  # by path: a file's SHA-256 in hex, or None for a folder

_CHUNK_SIZE = 2048
_ATTEMPTS = 2  # a Ctrl-C is lost on a board that is still starting
_NO_SPACE = re.compile(r"OSError: (28\b|.*ENOSPC)")
# mpremote unpacks whatever a read that timed out has brought, hence struct.error.
_LINK_ERRORS = (TransportError, OSError, struct.error)

# These run on the board. They take one exchange for a small file and one for all the hashes,
# where mpremote's fs_ methods take three for each.
_ROUTINES = """
import binascii, hashlib, os
os.chdir('/')
def survey(path):
    try:
        is_folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    if is_folder:
        print(repr((path, None)))
        for name in os.listdir(path):
            survey(path + '/' + name)
        return
    digest = hashlib.sha256()
    with open(path, 'rb') as file:
        while data := file.read(1024):
            digest.update(data)
    print(repr((path, binascii.hexlify(digest.digest()).decode())))
def put(text, path, is_last):
    global target
    if path:
        target = open(path, 'wb')
    target.write(binascii.a2b_base64(text))
    if is_last:
        target.close()
"""


@dataclass(frozen=True)
class Identity:
    name: str
    version: tuple[int, ...]
    machine: str


_PATIENCE = 6  # a board that has answered once may be busy for long, an emulated one above all


class Pico:
    """Paths start at the top of its filesystem, without a slash."""

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        self._has_routines = False
        self._is_mid_exchange = False
        self.port: str = transport.device_name

    def stop_program(self) -> None:
        for _ in range(_ATTEMPTS):
            with contextlib.suppress(*_LINK_ERRORS), _quietly():
                self._transport.enter_raw_repl(timeout_overall=port.TIMEOUT_S)
                return
        raise UserError(
            f"{self.port} does not answer as MicroPython. Check that it is the Pico's own USB port and that "
            f"no other program reads it, and plug the Pico in again. If it stays silent, {advice.INSTALL}."
        )

    def break_off(self) -> None:
        """If an exchange was left half done, interrupt the board and find its prompt. Its variables stay."""
        if self._is_mid_exchange:
            with self._explaining_errors():
                self._transport.enter_raw_repl(soft_reset=False, timeout_overall=port.TIMEOUT_S)

    def evaluate(self, expression: str) -> Any:
        return _parse(self.run(f"print(repr({expression}))"))

    def identify(self) -> Identity:
        name, version, machine = _parse(
            self.run(
                "import os, sys\n"
                "print(repr((sys.implementation.name, sys.implementation.version[:3], os.uname().machine)))"
            )
        )
        return Identity(name, version, machine)

    def survey(self, paths: Iterable[str]) -> Listing:
        """Those of `paths` that exist, and all that is under them, hashed on the board."""
        lines = self._call(f"for path in {list(paths)!r}: survey(path)").splitlines()
        return dict(map(_parse, lines))

    def remove_file(self, path: str) -> None:
        self._call(f"os.remove({path!r})")

    def remove_folder(self, path: str) -> None:
        self._call(f"os.rmdir({path!r})")

    def make_folder(self, path: str) -> None:
        self._call(f"os.mkdir({path!r})")

    def rename(self, old: str, new: str) -> None:
        self._call(f"os.rename({old!r}, {new!r})")

    def write(self, path: str, data: bytes, on_progress: Callable[[int], None]) -> None:
        starts = range(0, len(data) or 1, _CHUNK_SIZE)
        for start in starts:
            chunk = data[start : start + _CHUNK_SIZE]
            to_open = None if start else path
            self._call(f"put({base64.b64encode(chunk)!r}, {to_open!r}, {start == starts[-1]})")
            on_progress(len(chunk))

    def restart(self) -> None:
        """A hard reset, as a soft one leaves DMA running. The pause lets the board acknowledge first."""
        with self._explaining_errors():
            self._transport.exec_raw_no_follow("import machine, time\ntime.sleep_ms(100)\nmachine.reset()")

    def _call(self, code: str) -> str:
        if not self._has_routines:
            self.run(_ROUTINES)
            self._has_routines = True
        return self.run(code)

    def run(self, code: str) -> str:
        """What it prints."""
        with self._explaining_errors():
            output, complaint = self._transport.exec_raw(code, timeout=_PATIENCE * port.TIMEOUT_S)
            if complaint:
                raise TransportExecError(output, complaint.decode(errors="replace"))
        return str(output.decode(errors="replace").strip())

    @contextlib.contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        self._is_mid_exchange = True
        try:
            with _quietly():
                yield
            self._is_mid_exchange = False
        except TransportExecError as error:
            self._is_mid_exchange = False
            complaint = error.error_output.strip().splitlines()[-1]
            if _NO_SPACE.match(complaint):
                raise UserError(
                    "The board's filesystem is full. Remove files of your own from it "
                    f"(`mpremote connect {self.port} ls`, then `rm NAME`) and try again."
                ) from error
            raise UserError(
                f"The board reports {complaint}. Plug it in anew and try again. "
                "If that repeats, its filesystem may be damaged: see docs/flashing.md."
            ) from error
        except _LINK_ERRORS as error:
            raise UserError(
                f"The connection to {self.port} broke off. Check the cable, plug the Pico in again "
                "and try again."
            ) from error


@contextlib.contextmanager
def connect(port_name: str) -> Iterator[Pico]:
    """Whatever the board runs is stopped."""
    transport = port.open_transport(port_name)
    try:
        pico = Pico(transport)
        pico.stop_program()
        yield pico
    finally:
        # mpremote's own close sets the control lines first, which fails once the board is gone.
        with contextlib.suppress(OSError):
            transport.serial.close()


@contextlib.contextmanager
def borrow(port_name: str) -> Iterator[Pico]:
    """As `connect`, but the board goes back to its own program however the block ends."""
    with connect(port_name) as pico:
        try:
            yield pico
        except BaseException:
            with contextlib.suppress(UserError):
                pico.break_off()
                pico.restart()
            raise
        pico.restart()


def _parse(answer: str) -> Any:
    try:
        return ast.literal_eval(answer)
    except (SyntaxError, ValueError) as error:
        raise UserError(
            f"The board's answer makes no sense: {answer[:60]!r}. Close other programs that read its port, "
            "rename a boot.py that prints in the background, and try again."
        ) from error


def _quietly() -> contextlib.AbstractContextManager[object]:
    """mpremote prints the bytes it did not expect."""
    return contextlib.redirect_stdout(io.StringIO())
