import pytest

from ciliasym._hydrodynamics.reduced import reductions
from ciliasym._model.filament import solution
from ciliasym._verify import verify
from ciliasym._verify.checks import CHECKS


@pytest.fixture
def only(monkeypatch):
    """Keep the checks whose names start so, and forget the results that a break has touched."""

    def keep(*starts):
        monkeypatch.setattr(verify, "CHECKS", [c for c in CHECKS if c.name.startswith(starts)])

    def forget():
        reductions.harmonic_sums.cache_clear()
        solution._solve.cache_clear()

    forget()
    yield keep
    forget()


def failures(found):
    return [check.name for check in found.checks if not check.passed]
