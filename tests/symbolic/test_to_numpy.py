import numpy as np
import pytest
import sympy as sp

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym.symbolic import x, y

BESSEL = (sp.besselj, sp.bessely, sp.besseli, sp.besselk)


@pytest.mark.parametrize(
    "formula",
    [
        sp.log(x) * sp.tanh(y) + sp.atan(x * y) - sp.atan2(y, -x) + sp.asinh(x) * sp.tan(y),
        sum(kind(order, x * y) for kind in BESSEL for order in (0, 1, 2, sp.Rational(1, 3))),
        (x**2 + y) ** sp.Rational(-5, 2) + sp.sqrt(1 + sp.sqrt(x)) ** 3 + x**y + 2**-x,
        sp.Piecewise((x, x < y), (y**3, (x > 1) & (y < 1)), (-1, True)) + sp.Max(x, y, 1),
        sp.Piecewise((1, sp.Eq(x, 0.25) | (y > 1)), (sp.sinc(x), True)) * sp.Heaviside(x - 0.1),
        sp.E * sp.erfc(x) * sp.gamma(y) + 0.12345678901234567 * x / (3 * y) - sp.I / x**2,
        sp.sqrt(x) ** 3 / sp.sqrt(y) / (x + 1 / sp.sqrt(x + y)) ** 2 + sp.cot(x) / sp.sech(y),
    ],
)
def test_the_function_equals_the_expression(formula):
    points = [(0.25, 0.7), (1.4, 0.6), (2.5, 1.5)]
    expected = [complex(formula.subs({x: a, y: b})) for a, b in points]
    np.testing.assert_allclose(
        sym.to_numpy([x, y], formula)(*np.transpose(points)), expected, 1e-13
    )


def test_names_that_python_or_the_generated_code_uses_are_safe():
    symbols = sp.symbols(r"lambda np w0 x_2 x \chi root0", positive=True)
    formula = sum((n + 1) * sp.sqrt(s + symbols[4] ** 2) ** 3 for n, s in enumerate(symbols))
    values = range(2, 9)
    expected = float(formula.subs(dict(zip(symbols, values, strict=True))))
    assert sym.to_numpy([s.name for s in symbols], formula)(*values) == pytest.approx(
        expected, 1e-14
    )


def test_the_source_stands_alone_and_results_keep_their_shape():
    namespace = {}
    exec(sym.to_numpy("x, y", sp.Matrix([[1, x], [0, 2]])).source, namespace)
    assert namespace["formula"](x=np.ones(4), y=np.ones((3, 1))).shape == (3, 4, 2, 2)
    assert [part.shape for part in sym.to_numpy(x, (x, 1))([1, 2])] == [(2,), (2,)]


def test_large_arrays_give_the_results_of_small_ones():
    names = "p psi chi A2 B2 C2 D2"
    function, p = sym.to_numpy(names, sym.kernels()), np.linspace(0.1, 9, 50_001)
    rest = (p[::-1], 0.3, 0.1, 0.2, 0.3, 0.4)
    expected = sp.lambdify(names.split(), list(sym.kernels()))(p, *rest)
    np.testing.assert_allclose(function(p, *rest), expected, rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    ("arguments", "expression", "reason"),
    [
        ([x], x + y, "holds y"),
        ([x, x], x, "once"),
        ([], 1, "symbols"),
        ([x + 1], x, "symbols"),
        ([x], "x + 1", "SymPy expression"),
        ([x], [[x]], "flat"),
        ([x], sp.zeta(x), "zeta"),
        ([x], sp.sin(x).series(x), "removeO"),
        ([x], sp.Integral(x**x, x), "doit"),
        ([x], x / sp.S.Zero, "infinity"),
    ],
)
def test_what_cannot_be_done_is_named(arguments, expression, reason):
    with pytest.raises(cs.InputError, match=reason):
        sym.to_numpy(arguments, expression)
