"""The running bound on round-off is a bound, in each kind of number."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

from ciliasym.derive.rounding.arithmetic import DOUBLE_DOUBLES, FLOATS, Decimals
from ciliasym.derive.rounding.bounds import Calculation
from tests.symbolic.test_to_numpy import FUNCTIONS, x

DECIMALS = Decimals(45)
POINTS = np.random.default_rng(0).uniform(0.4, 0.42, 5)


def assert_bounded(formula, points, loosest):
    """`loosest` is the most that each bound may be, in round-offs of the value."""
    calculation, exact = Calculation([x], [formula]), sp.lambdify(x, formula, "mpmath")
    for arithmetic in FLOATS, DOUBLE_DOUBLES, DECIMALS:
        for point in points:
            ((value, size, error),) = calculation(arithmetic, point)
            parts = (value.high, value.low) if arithmetic is DOUBLE_DOUBLES else (value,)
            found = sum(Fraction(np.asarray(part).item()) for part in parts)
            with mpmath.workdps(80):
                assert abs(exact(mpmath.mpf(point)) - found) <= float(error)
            assert float(error) <= loosest * float(arithmetic.epsilon * size) + 1e-300


@pytest.mark.parametrize(
    "formula",
    [
        x**7 / 3 - sp.pi / x**2,
        sp.sqrt(1 + x**2 / 10**6) - 1,
        1 / (sp.exp(x / 1000) - 1) - 1000 / x,
        sp.sin(10 * x) + 2,
    ],
)
def test_the_bound_holds_where_terms_cancel(formula):
    assert_bounded(formula, POINTS, 1e11)


@pytest.mark.parametrize("formula", FUNCTIONS, ids=str)
def test_the_bound_holds_for_each_function(formula):
    if formula.subs(x, 0.41).evalf().is_real:
        assert_bounded(formula.subs(x, x * sp.Rational(10, 11)), POINTS[:1], 1e17)
    else:
        (entry,) = Calculation([x], [formula])(DECIMALS, 0.41)
        assert np.isnan(float(entry.value))
