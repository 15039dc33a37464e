import numpy as np
import pytest

import ciliasym as cs
from ciliasym._verify import shooting as verify_shooting

K = np.array([2 * np.pi / 3, 0])


@pytest.mark.parametrize("k", [K, -K])
@pytest.mark.parametrize("height", [2, 5])
def test_shooting_finds_the_exact_wave_where_beads_stall(height, k):
    carpet = cs.preset("fig2e").replace(height=height)
    measured = verify_shooting.shoot_wave(cs.PeriodicArray(carpet, (3, 1), tol=1e-11), k)
    rates = cs.growth_exponent(carpet, k, [K, -K], theory="exact").real
    expected = [cs.dispersion(carpet, k, theory="exact"), *np.sort(rates)]
    np.testing.assert_allclose(measured, expected, rtol=0, atol=1e-7 * carpet.cilium.omega0)


def test_shooting_that_has_not_converged_gives_no_number(monkeypatch):
    monkeypatch.setattr(verify_shooting, "_STEPS", 1)
    with pytest.raises(cs.ConvergenceError, match="no wave"):
        verify_shooting.shoot_wave(cs.PeriodicArray(cs.preset("fig2e"), (3, 1)), K)
