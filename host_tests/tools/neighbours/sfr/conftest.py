import pytest

from host_tests.support.sfr import Cable


@pytest.fixture
def cable():
    return Cable()
