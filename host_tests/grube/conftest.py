import pytest

from host_tests.support.pit import quick_table


@pytest.fixture(params=[True, False], ids=["fast", "documented"])
def table(request):
    return quick_table(is_fast=request.param)


@pytest.fixture
def documented():
    return quick_table(is_fast=False)


@pytest.fixture
def fast():
    return quick_table()


@pytest.fixture(params=[(), (2,)], ids=["DCC", "Motorola"])
def protocol(request):
    """The DIP switches that choose it."""
    return request.param
