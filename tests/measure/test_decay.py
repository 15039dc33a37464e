"""The two shortcuts to a decay rate, against the variational equation of the same array."""

import numpy as np
import pytest
from hypothesis import assume, given

import ciliasym as cs
from ciliasym._measure import monodromy, wave
from tests import strategies
from tests.measure.made_runs import CARPET, made_run, travelling
from tests.reference.floquet import floquet

SHAPE = (3, 1)


def settling_run(carpet):
    """A ring of three, while its stable wave sheds a disturbance; and its two true rates."""
    carpet = carpet.replace(neighbours=1.5)
    array, q = cs.PeriodicArray(carpet, SHAPE, 1e-9), carpet.lattice.wavevectors(SHAPE)[:, 0]
    growth = [cs.growth_exponent(carpet, k, q[1:], theory="averaged").real.max() for k in q]
    beats = 8 * carpet.cilium.free_frequency / (2 * np.pi * -min(growth))
    assume(0 < beats < 1000)
    start = array.wave(q[np.argmin(growth)])
    run = cs.simulate(array, start, max(beats, 60), perturbation=0.01, tol=1e-9)
    late = cs.simulate(array, run["angle"].values[-1], max(2 * beats, 60), tol=1e-10)
    angles, period = late["angle"].values[-1, :, 0], 2 * np.pi / cs.measure_wave(late).frequency
    end, exponents = floquet(lambda at: array.rate(at[:, None])[:, 0], angles % (2 * np.pi), period)
    assume(np.allclose(end, angles % (2 * np.pi) + 2 * np.pi, 0, 1e-7))  # it has truly locked
    return run, -exponents[1:].real


@strategies.costly
@given(strategies.strong_carpets())
def test_the_model_gives_the_slowest_rate_and_a_fit_gives_one_of_the_true_rates(carpet):
    run, rates = settling_run(carpet)
    found = cs.measure_wave(run)
    assert found.state == "locked"
    assert found.decay_rate == pytest.approx(rates[0], rel=1e-4)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(monodromy, "MOST_CILIA", 0)
        fitted = cs.measure_wave(run).decay_rate
    assert fitted is None or np.abs(fitted / rates - 1).min() < 0.05


def test_a_quick_mode_is_not_called_the_slowest_while_a_faint_one_outlasts_it():
    sites = np.moveaxis(np.mgrid[:6, :6], 0, -1)

    def decay_rate(faint):
        def fading(t, r):
            quick = 1e-2 * np.exp(-0.002 * t) * np.cos(np.pi / 3 * r[..., 0])
            return quick + faint * np.exp(-0.0005 * t) * np.cos(np.pi / 3 * r[..., 1])

        return cs.measure_wave(made_run(sites, travelling((0, 0), fading), beats=400)).decay_rate

    assert decay_rate(0) == pytest.approx(0.002, rel=1e-3)
    assert decay_rate(1e-5) is None


def test_a_multiplier_too_near_one_is_not_replaced_by_a_quicker_fitted_rate(monkeypatch):
    array = cs.PeriodicArray(CARPET, (4, 4))
    run = cs.simulate(array, array.wave((0, -np.pi / 2)), 100, perturbation=0.01)
    monkeypatch.setattr(monodromy, "_floquet", lambda *_: (1 - 5e-7, 1.0))
    monkeypatch.setattr(wave, "decay_rate", lambda *_: 0.05)
    found = cs.measure_wave(run)
    assert (found.state, found.decay_rate) == ("locked", None)
