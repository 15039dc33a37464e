"""What `analyze` concludes from a few waves and a short run, against every exponent of `exact`."""

import numpy as np
from hypothesis import assume, given, reject
from hypothesis import strategies as st

import ciliasym as cs
from ciliasym._analysis.analysis import _chosen
from ciliasym._analysis.trial import try_wave
from tests.strategies import costly, strong_carpets

shapes = st.sampled_from([(3, 1), (2, 2), (3, 2), (4, 3)])


def growth_of(carpet, k, shape):
    q = carpet.lattice.wavevectors(shape).reshape(-1, 2)[1:]
    try:
        return cs.growth_exponent(carpet, k, q, theory="exact").real.max()
    except cs.ConvergenceError:  # then `analyze` says that `exact` has no result
        reject()


@costly
@given(strong_carpets(), shapes)
def test_the_chosen_wave_is_the_first_stable_one_of_those_reported_as_checked(carpet, shape):
    waves = cs.stability(carpet, theory="averaged", shape=shape)
    k, checked = _chosen(carpet, waves, is_doubtful=True)
    assume(checked)
    rates, slack = [growth_of(carpet, each, shape) for each in checked], 1e-6 * carpet.cilium.omega0
    np.testing.assert_allclose(list(checked.values()), rates, rtol=0, atol=slack)
    assert all(rate > -slack for rate in rates[:-1])
    assert tuple(k) == list(checked)[-1 if rates[-1] < -slack else 0] or abs(rates[-1]) < slack


@costly
@given(strong_carpets(), shapes, st.integers(0, 11))
def test_a_run_that_stops_early_never_contradicts_exact(carpet, shape, cell):
    k = carpet.lattice.wavevectors(shape).reshape(-1, 2)[cell % np.prod(shape)]
    growth = growth_of(carpet, k, shape)
    trial = try_wave(carpet, k, shape, growth, 0, 1e-8)
    assert trial.verdict in ("undecided", "unstable" if growth > 0 else "stable")
