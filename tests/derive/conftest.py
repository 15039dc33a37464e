import pytest

from ciliasym.derive import driver


@pytest.fixture(scope="session")
def derivation():
    """The whole derivation, run once."""
    return driver.derive()
