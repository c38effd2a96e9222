"""The package as users get it: installed outside the checkout, from a wheel and from a git URL.

Its dependencies are the development environment's. With setuptools 77 there, no index is asked.
"""

import importlib.metadata
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

from host_tests.tools.fake_pico import FakePico
from host_tests.tools.layout.running import Pc, wait_for

ROOT = Path(__file__).resolve().parents[2]
NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def run(*words, **options):
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(action, *words):
    found = list(importlib.metadata.distributions(name="setuptools"))
    can_build = found and int(found[0].version.split(".")[0]) >= 77
    offline = ["--no-build-isolation", "--no-index"] if can_build else []
    quietly = ["--quiet", "--no-cache-dir", "--disable-pip-version-check"]
    run(sys.executable, "-m", "pip", action, "--no-deps", *quietly, *offline, *words)


class Installation:
    def __init__(self, folder):
        self.folder = folder
        self.package = folder / "site" / "dsd2010"
        # -S reads no .pth file, so the checkout's editable install is out of reach.
        self.python = [sys.executable, "-S"]
        paths = [folder / "site", sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
        environment = {"PYTHONPATH": os.pathsep.join(map(str, paths)), "XDG_CONFIG_HOME": str(folder)}
        self.options = {"cwd": folder, "env": os.environ | environment}
        self.dsd = [*self.python, folder / "site" / "bin" / "dsd"]

    @contextmanager
    def serving(self, pattern, *words):
        """Gives what the running command has printed for `pattern`."""
        log = self.folder / f"{words[0]}.log"
        with log.open("w") as file:
            process = subprocess.Popen([*self.dsd, *words], stdout=file, stderr=file, **self.options)

        def printed():
            assert process.poll() is None, log.read_text()
            return re.search(pattern, log.read_text())

        try:
            yield wait_for(printed)[1]
        finally:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository with the checkout's files as they are now."""
    folder = tmp_path_factory.mktemp("source")
    shutil.copytree(ROOT / "dsd2010", folder / "dsd2010", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def install(way, source, folder):
    if way == "wheel":
        pip("wheel", "--wheel-dir", folder, shutil.copytree(source, folder / "copy"))
        shutil.rmtree(folder / "copy")
        (wanted,) = folder.glob("*.whl")
    else:
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
        alone = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
        for words in (["init"], ["add", "."], ["commit", "--message", "All"]):
            run(*git, *words, env=alone | {"GIT_CONFIG_GLOBAL": os.devnull})
        wanted = f"git+{source.as_uri()}"
    pip("install", "--no-compile", "--target", folder / "site", wanted)
    return Installation(folder)


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.mark.parametrize("way", ["wheel", "git URL"])
def test_once_installed_sim_console_build_and_flash_work(way, source, tmp_path):
    """One test, so that no second worker has to install it again."""
    installed = install(way, source, tmp_path)
    where = run(*installed.python, "-c", "import dsd2010.tools as t; print(t.__file__)", **installed.options)
    assert Path(where.strip()).is_relative_to(installed.package)
    assert set(files_in(installed.package)) == set(files_in(source / "dsd2010"))

    with installed.serving(r"Serial port: (\S+)\n", "sim", "--headless") as port, Pc(port) as pc:
        assert pc.at_rest_on(1)["E"][1] == 0

    console = ("console", "--virtual", "--listen-port", "0", "--no-browser")
    with installed.serving(r"(http://(?:127\.0\.0\.1|localhost):\d+)\D", *console) as url:
        page = NO_PROXY.open(url, timeout=60).read().decode()
        parts = re.findall(r'(?:src|href)="/?([\w/.-]+\.(?:js|css))"', page)
        assert parts
        assert all(NO_PROXY.open(f"{url}/{part}", timeout=60).read() for part in parts)

    run(*installed.dsd, "build", "buehne", "--out", "built", **installed.options)
    built = files_in(tmp_path / "built" / "buehne")
    assert built["main.py"] == (ROOT / "dsd2010/buehne/main.py").read_bytes()
    assert built["dsd2010/buehne/board.mpy"].startswith(b"M\x06")

    (tmp_path / "flash").mkdir()
    pico = FakePico(tmp_path / "flash")
    try:
        run(*installed.dsd, "flash", "buehne", "--port", pico.port, **installed.options)
    finally:
        pico.unplug()
    assert pico.files() == built
