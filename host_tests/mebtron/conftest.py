import pytest

from host_tests.support.mebtron import Pc


@pytest.fixture
def pc():
    return Pc()


@pytest.fixture
def running():
    """With the addresses of the definition's table."""
    return Pc().start()
