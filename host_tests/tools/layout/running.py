"""The real `dsd sim` in a subprocess, and a PC that knows RS232 from the specification alone (4.2)."""

import os
import re
import select
import signal
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "dsd2010.tools", "sim"]
TIMEOUT_S = 60

LIGHT_ON = bytes.fromhex("C1 01 01")
GO = bytes.fromhex("C1 40 40")
F_LIGHT_ON = 0x01
F_TURN_ACTIVE = 0x01
F_ERR_RESET = 0x80


def go_to(position):
    return bytes([0xC4, position, 0]) + GO


def wait_for(condition):
    deadline = time.monotonic() + TIMEOUT_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.005)
    return result


def refusal(*arguments):
    """The message of a start that must fail."""
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=TIMEOUT_S)
    assert done.returncode in (1, 2)
    assert "Traceback" not in done.stderr
    return done.stderr


class Sim:
    def __init__(self, log_stem, arguments):
        self._out, self._err = log_stem.with_suffix(".out"), log_stem.with_suffix(".err")
        with self._out.open("w") as out, self._err.open("w") as err:
            self.process = subprocess.Popen(
                [*COMMAND, "--speed", "40", *map(str, arguments)],
                stdout=out,
                stderr=err,
                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # even under nohup
            )

    def output(self):
        return self._out.read_text()

    def warnings(self):
        return self._err.read_text()

    def port(self):
        def printed():
            assert self.process.poll() is None, self.warnings()
            return re.match(r"Serial port: (\S+)\n", self.output())

        return wait_for(printed)[1]

    def end(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        return self.process.wait(TIMEOUT_S)


class Pc:
    """Opens the port without setting it up in any way."""

    def __init__(self, path):
        self.fd = os.open(path, os.O_RDWR | os.O_NOCTTY)
        self._unread = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self.fd)

    def send(self, data):
        os.write(self.fd, data)

    def cycle(self):
        """The next whole cycle of infos, as {"L": (target, position), ...}."""
        while not (found := re.search(rb"XYZ((?:[FELAGH]..)+?)(?=XYZ)", self._unread, re.DOTALL)):
            assert select.select([self.fd], [], [], TIMEOUT_S)[0], "the port is silent"
            data = os.read(self.fd, 4096)
            assert data, "the port has ended"
            self._unread += data
        self._unread = self._unread[found.end() :]
        infos = found[1]
        return {chr(infos[at]): tuple(infos[at + 1 : at + 3]) for at in range(0, len(infos), 3)}

    def until(self, condition):
        deadline = time.monotonic() + TIMEOUT_S
        while not condition(cycle := self.cycle()):
            assert time.monotonic() < deadline, cycle
        return cycle

    def at_rest_on(self, position):
        return self.until(lambda cycle: cycle["L"][1] == position and not cycle["F"][1] & F_TURN_ACTIVE)
