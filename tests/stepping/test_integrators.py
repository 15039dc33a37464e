"""The accuracy and the cost of each method of integration."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import ciliasym as cs
from tests.reference import arrays
from tests.strategies import costly, rngs, strong_carpets
from tests.within_tol import tols

FIG2E, METHODS = cs.preset("fig2e"), ("adams", "dop853")


@costly
@given(strong_carpets(circular=False), tols, rngs)
def test_every_method_keeps_a_short_run_within_tol(model, tol, rng):
    array = cs.FiniteArray.patch(model, (2, 2))
    start, cilia = rng.uniform(-7, 7, 4), np.arange(4)
    span = 0, 0.25 * 2 * np.pi / model.cilium.free_frequency
    expected = solve_ivp(
        lambda _, at: arrays.rates_at(array, at, cilia),
        span,
        start,
        "DOP853",
        rtol=3e-14,
        atol=1e-14,
    )
    for method in ("adams", "dop853", "radau"):
        run = cs.simulate(array, start, 0.25, tol=tol, method=method)
        assert_allclose(run["angle"][-1], expected.y[:, -1], 0, tol)


def test_adams_needs_half_the_evaluations_of_dop853_and_errs_alike():
    """The errors of its steps nearly cancel, and round-off moves what is left in any one run."""
    array, errors = cs.FiniteArray.patch(FIG2E, (6, 6)), {1e-7: [], 1e-9: []}
    for seed in range(8):
        exact = cs.simulate(array, beats=8, rng=seed, tol=1e-12, method="dop853")["phase"]
        for tol, found in errors.items():
            runs = [cs.simulate(array, "random", 8, seed, tol=tol, method=m) for m in METHODS]
            found.append([float(abs(run["phase"] - exact).max()) for run in runs])
            assert 2 * runs[0].attrs["evaluations"] < runs[1].attrs["evaluations"]
    for tol, found in errors.items():
        adams, dop853 = np.transpose(found)
        assert adams.max() < tol
        assert adams.mean() < dop853.mean()


@costly
@given(strong_carpets(), st.sampled_from([2e-6, 1e-4, 0.1]), st.sampled_from([1e-9, 1e-12]), rngs)
def test_adams_aims_no_lower_than_single_precision_and_no_higher(model, rough, tol, rng):
    """A large array rounds its far field where `tol` allows, and a small one does not."""
    start = rng.uniform(0, 7, (4, 4))
    cell, tiled = cs.PeriodicArray(model, (4, 4), rough), cs.PeriodicArray(model, (48, 48), rough)
    smooth = cs.simulate(cell, start, 0.25, tol=tol)
    adams, fixed = (
        cs.simulate(tiled, np.tile(start, (12, 12)), 0.25, **options)
        for options in ({"tol": tol}, {"step": float(smooth["time"][-1]) / 24, "method": "dop853"})
    )
    assert adams.attrs["evaluations"] < 1.5 * smooth.attrs["evaluations"]
    assert_allclose(adams["angle"], fixed["angle"], 0, 1e-6)
