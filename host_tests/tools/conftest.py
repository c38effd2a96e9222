import signal

import pytest

from host_tests.tools.layout.running import Sim


@pytest.fixture
def start(tmp_path):
    """start(*arguments) gives a running `dsd sim` that has printed its port."""
    started = []

    def start_sim(*arguments):
        started.append(Sim(tmp_path / f"sim{len(started)}", arguments))
        started[-1].port()
        return started[-1]

    yield start_sim
    for sim in started:
        sim.end(signal.SIGKILL)
