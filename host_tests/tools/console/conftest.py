import pytest

from dsd2010.tools.layout.layout import Layout
from dsd2010.tools.layout.options import LayoutOptions
from host_tests.tools.console.acting import Stage
from host_tests.tools.console.serving import Console


@pytest.fixture(autouse=True)
def own_names_file(tmp_path, monkeypatch):
    for variable in ("XDG_CONFIG_HOME", "HOME"):
        monkeypatch.setenv(variable, str(tmp_path))


@pytest.fixture
def stage(monkeypatch):
    stage = Stage(monkeypatch)
    with Layout(LayoutOptions()) as layout:
        stage.set_up(layout)
        yield stage


@pytest.fixture
def start():
    """start(*arguments) gives a running `dsd console`."""
    started = []

    def start(*arguments):
        started.append(Console(arguments))
        return started[-1]

    yield start
    for console in started:
        console.end()
