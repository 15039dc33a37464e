"""A user's tensor keeps its digits, however it is written."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose, assert_array_equal

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym._model.fluid import green_of
from ciliasym.symbolic import x, y, z, z0

GAP = sp.Matrix([x, y, z - z0])
R = sp.sqrt(GAP.dot(GAP))
STOKESLET = (sp.eye(3) + GAP * GAP.T / R**2) / (8 * sp.pi * R)
BEAD = cs.Cilium(0.2, 1, 0.05, force={2: (0, 0.3)})
TARGET, SOURCE = np.array([0.9, 0.4, 1.15]), np.array([0, 0, 0.85])


def brinkman(length):
    s = R / length
    across = 2 * (sp.exp(-s) * (1 + s + s**2) - 1) / s**2
    along = 2 * (3 - sp.exp(-s) * (3 + 3 * s + s**2)) / s**2
    return (across * sp.eye(3) + along * GAP * GAP.T / R**2) / (8 * sp.pi * R)


def weakly_screened(length):
    """Brinkman's tensor to the third order in 1/length, in which nothing cancels."""
    s = R / length
    across, along = 1 - 4 * s / 3 + 3 * s**2 / 4 - 4 * s**3 / 15, 1 - s**2 / 4 + 2 * s**3 / 15
    return (across * sp.eye(3) + along * GAP * GAP.T / R**2) / (8 * sp.pi * R)


def fluid(tensor):
    return cs.Fluid.from_tensor(tensor, name="cancelling")


def results(medium):
    """What the fluid adds to the rates of a pair and a patch, and to the frequency of a wave."""
    bead = BEAD.replace(fluid=medium)
    carpet = cs.Carpet(bead, cs.Lattice.square(1.0), neighbours=1.5)
    patch = cs.FiniteArray.patch(carpet, (3, 2), tol=1e-11)
    return np.array(
        [
            *cs.FiniteArray(bead, [(0, 0), (1, 0)]).rate([0, 1.0]),
            *patch.rate(np.arange(6.0)),
            *cs.PeriodicArray(carpet, (2, 2), tol=1e-11).rate([[0, 1.0], [2, 4]]).ravel(),
            cs.pair(bead, (1, 0), theory="averaged").drift(1.0),
            *(cs.dispersion(carpet, (1, 0), theory=theory) for theory in ("averaged", "exact")),
        ]
    )


def assert_has_the_digits_of_mpmath(tensor, targets, sources):
    exact = sp.lambdify((x, y, z, z0), tensor, "mpmath", cse=True)
    found = fluid(tensor).tensor(targets, sources)
    for values, target, source in zip(found, *np.broadcast_arrays(targets, sources), strict=True):
        with mpmath.workdps(150):
            place = map(mpmath.mpf, [*(target - source)[:2], target[2], source[2]])
            expected = np.array(exact(*place).tolist(), float)
        assert_allclose(values, expected, rtol=0, atol=1e-11 * np.abs(expected).max())


@pytest.mark.parametrize("length", [1000, 10**8, 1e8])
def test_a_weak_gel_is_open_water_with_its_small_correction(length):
    found = results(fluid(brinkman(length)))
    assert_allclose(found, results(fluid(weakly_screened(int(length)))), 1e-9)
    assert_allclose(found, results(cs.Unbounded()), 1e-9 + 1 / length)


@pytest.mark.parametrize("unit", [sp.Rational(1, 10**30), 1, 10**9])
def test_a_gel_keeps_its_digits_at_any_distance_in_any_unit(unit):
    targets = float(unit) * np.geomspace(1e-40, 1e4, 23)[:, None] * TARGET
    assert_has_the_digits_of_mpmath(brinkman(unit), targets, np.zeros(3))


def test_a_wall_that_is_written_naively_holds_far_away_and_on_the_wall():
    naive = fluid(sym.green(cs.Wall()))
    for far in np.geomspace(1, 1e15, 16):
        target = TARGET * (far, far, 1)
        expected = cs.Wall().tensor(target, SOURCE)
        assert_allclose(naive.tensor(target, SOURCE), expected, 0, 1e-11 * np.abs(expected).max())
    assert np.abs(naive.tensor(TARGET * (1, 1, 0), SOURCE)).max() < 1e-15
    ours, theirs = (
        cs.pair(BEAD.replace(fluid=each), (1e7, 0), theory="averaged").coupling(1.0)
        for each in (naive, cs.Wall())
    )
    assert ours == pytest.approx(theirs, rel=1e-7, abs=0)


SMALL = R / 10**7


@pytest.mark.parametrize(
    "factor",
    [
        1 / SMALL**2 - sp.besselk(1, SMALL * 10**4) * 10**4 / SMALL,
        (1 - sp.cos(x / 10**5)) / x**2 + sp.log(1 + SMALL**2) + sp.erf(SMALL) - sp.tanh(SMALL),
        (1 + SMALL) ** sp.Rational(1, 3) - (1 + SMALL) ** z + sp.atan2(z * SMALL, 1),
        sp.Piecewise((1, (R < 1) & (x > 0)), (2, ~((R > 3) | (y > 9))), (3, True))
        * (sp.exp(sp.Abs(y) * SMALL + sp.Max(SMALL, sp.Min(z, SMALL * x))) - 1),
        sp.Piecewise((1, sp.sqrt(1 + SMALL**4) > 1), (2, True)),
        sp.Heaviside(sp.cosh(SMALL**2) - 1) + 1,
        sp.cosh(900 * R) / sp.sinh(900 * R),
        sp.besseli(0, 800 * R) * sp.besselk(0, 800 * R),
    ],
)
def test_any_function_may_cancel_or_overflow(factor):
    targets = [TARGET, 2 * TARGET, (-0.3, -0.2, 0.85), (1, 0, 0.85)]
    assert_has_the_digits_of_mpmath(factor * sp.diag(1, 2, x), np.array(targets), SOURCE)


def test_a_surface_on_which_the_formula_is_zero_over_zero_is_found():
    ring = R - sp.Rational(13, 10)
    targets = (1.3 + np.geomspace(1e-14, 1e-4, 6))[:, None] * (0.6, 0.8, 0)
    assert_has_the_digits_of_mpmath(STOKESLET * (sp.exp(ring) - 1) / ring, targets, np.zeros(3))


def test_arithmetic_that_cancels_is_not_compiled():
    one = 2 * (sp.sqrt(1 + (R / 10**8) ** 2) - 1) / (R / 10**8) ** 2
    assert green_of(fluid(one * STOKESLET)).compilable
    assert_allclose(results(fluid(one * STOKESLET)), results(cs.Unbounded()), 1e-9)


@pytest.mark.parametrize("medium", [cs.Unbounded(), cs.Wall(), cs.Wall(0.1)], ids=repr)
def test_arithmetic_whose_losses_cannot_reach_the_rates_is_compiled(medium):
    assert green_of(fluid(sym.green(medium))).scalars_keep_digits(nearest=0.2, highest=1.2)


@pytest.mark.parametrize("tensor", [STOKESLET, sp.exp(-R) * STOKESLET, brinkman(sp.S.Half)])
def test_a_formula_is_used_as_written_where_it_loses_nothing(tensor):
    green, rng = green_of(fluid(tensor)), np.random.default_rng(0)
    arguments = *rng.uniform(0.5, 3, (4, 50)), *rng.normal(size=(6, 50))
    assert_array_equal(green.coupling(*arguments), green.formulas().coupling(*arguments))


def test_floats_that_were_rounded_before_they_cancel_are_named():
    with pytest.warns(UserWarning, match=r"sympy\.Rational"):
        fluid(brinkman(np.pi * 1e10)).tensor(TARGET, SOURCE)
    mended = fluid(brinkman(sp.Rational(np.pi * 1e10))).tensor(TARGET, SOURCE)
    assert_allclose(mended, cs.Unbounded().tensor(TARGET, SOURCE), 1e-9)
    harmless = fluid(brinkman(np.pi * 100)).tensor(TARGET, SOURCE)
    assert_allclose(harmless, fluid(weakly_screened(np.pi * 100)).tensor(TARGET, SOURCE), 1e-9)


def test_no_places_give_no_tensors():
    assert fluid(brinkman(1000)).tensor(np.ones((0, 3)), SOURCE).shape == (0, 3, 3)


@pytest.mark.parametrize("factor", [sp.sin(y) / y, sp.Piecewise((sp.exp(SMALL) - 1, R < 1))])
def test_a_place_where_no_precision_gives_a_value_is_refused(factor):
    with pytest.raises(cs.InputError, match=r"not finite at .* \(2, 0, 0, 0\)"):
        fluid(factor * STOKESLET).tensor([(0.1, 0.2, 0), (2, 0, 0)], (0, 0, 0))
