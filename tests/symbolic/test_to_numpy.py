import ast
import inspect
import pickle
from itertools import product

import mpmath
import numpy as np
import pytest
import sympy as sp

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym._sweep.identity import digest
from ciliasym.derive.emit import printer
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
        ([x], sp.IndexedBase("a")[x], "Indexed"),
        ([x], sp.MatrixSymbol("A", 2, 2)[0, 1] * x, "MatrixElement"),
        ([x], sp.AccumBounds(0, 1) * x, "AccumulationBounds"),
        ([x], sp.hyper([1], [3], x), "hyper|TupleArg"),
        ([x], type("gamma", (sp.Function,), {})(x), "gamma"),
        ([x], x + sp.Dummy("x"), "two of its symbols"),
    ],
)
def test_what_cannot_be_done_is_named(arguments, expression, reason):
    with pytest.raises(cs.InputError, match=reason):
        sym.to_numpy(arguments, expression)


ONE_ARGUMENT = """exp log sqrt cbrt sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch
    asin acos atan acot asec acsc asinh acosh atanh acoth asech acsch erf erfc erfi gamma loggamma
    Ei elliptic_k Abs sign re im arg conjugate floor ceiling"""
ORDERS = 0, 1, 2, -1, sp.Rational(1, 3)
FUNCTIONS = [
    *(getattr(sp, name)(x) for name in ONE_ARGUMENT.split()),
    *(kind(order, x) for kind in (*BESSEL, sp.expint) for order in ORDERS),
    *(x ** sp.Rational(-3, 2), x**1.3, x**x, (-2) ** x, sp.besselk(x, 2), sp.expint(x, 0.4)),
]
REAL = [0.4, 2.6, -0.4, -2.6]
# Both signs of zero, on each half of each axis: NumPy takes them for the two sides of a cut.
ON_CUTS = [complex(*pair[::way]) for pair in product(REAL, (0.0, -0.0)) for way in (1, -1)]
COMPLEX = [complex(*pair) for pair in product((0.7, -1.6), (0.3, -1.9))] + ON_CUTS


def by_mpmath(formula, points):
    function = sp.lambdify(x, formula, "mpmath")
    with mpmath.workdps(25):
        return np.array(
            [complex(function(mpmath.mpmathify(z if z.imag else z.real))) for z in points]
        )


@pytest.mark.parametrize("formula", FUNCTIONS, ids=str)
def test_each_function_has_the_values_of_mpmath(formula):
    function = sym.to_numpy("x", formula)
    np.testing.assert_allclose(function(COMPLEX), by_mpmath(formula, COMPLEX), 1e-12)
    for point, expected in zip(REAL, by_mpmath(formula, REAL), strict=True):
        if abs(expected.imag) < 1e-20:
            assert function(point) == pytest.approx(expected.real, 1e-12)
        else:
            with pytest.warns(RuntimeWarning, match="give complex arguments"):
                assert np.isnan(function(point))


def test_every_function_that_can_be_printed_is_held_to_mpmath():
    printed = {*printer._NUMPY, *printer._SCIPY, *printer._THROUGH, *printer._BESSEL}
    sympys = {name for name in printed if isinstance(getattr(sp, name, None), sp.FunctionClass)}
    assert sympys - {type(formula).__name__ for formula in FUNCTIONS} == {"Heaviside"}


@pytest.mark.parametrize(
    "formula",
    [
        sp.expint(y, sp.Max(x, 0.4)),
        sp.Heaviside(sp.Max(x, y) - 1).rewrite(sp.Piecewise),
        sp.Piecewise((x, sp.ITE(x > 1, y > 1, y < 1)), (y, sp.Xor(x > 0, y > 1)), (3, True)),
        sp.Piecewise((x, ~((x > 1) & (y < 1)) >> (x > y)), (2, True)),
        sp.Piecewise((y, sp.Contains(x, sp.Interval(0, 1))), (2, True)),
        sp.Piecewise((10**10, x > 0), (2, True)) * sp.Piecewise((10**10, y > 0), (3, True)),
        sp.Piecewise((sp.sqrt(x - 1), x > 1), (0, True)) + sp.Heaviside(x, 1),
        sp.besselk(0, sp.sqrt(sp.I) * (x + y)) + sp.log(sp.I**2 * y + sp.I * x),
        sp.Max(sp.Abs(sp.besselj(1, sp.I * y + x)), 1) + sp.sqrt(-y + sp.I * x),
        sp.acot(x * (y - 1)) + sp.atan2(-x, -y),
        sp.Subs(sp.Derivative(sp.sin(x * y), x), x, y**2) + sp.UnevaluatedExpr(x) * y,
        sp.Determinant(sp.Matrix([[x, 2], [y, y]])) + sp.Trace(sp.Matrix([[x, 2], [y, y]])),
        x * sp.besselk(0, -1) + sp.acos(2) + y * sp.cbrt(-1) + sp.zeta(3) * sp.TribonacciConstant,
        sp.log(10**30 + 1) * x + sp.sqrt(10**30 + 1) * y,
    ],
    ids=str,
)
def test_conditions_constants_and_deferred_parts(formula):
    points = [(0.4, 1.3), (0.0, 0.6), (2.5, 2.0), (1.5, 0.5)]
    exact = [{x: sp.Rational(a), y: sp.Rational(b)} for a, b in points]
    expected = [complex(formula.doit().subs(at).evalf(20)) for at in exact]
    function = sym.to_numpy("x y", formula)
    for kind in float, complex:
        np.testing.assert_allclose(function(*np.array(points, kind).T), expected, 1e-13)
        assert function(*map(kind, points[0])) == pytest.approx(expected[0], 1e-13)


def test_complex_numbers_are_not_ordered():
    with pytest.raises(cs.InputError, match="complex number"):
        sym.to_numpy("x", sp.Max(x, 1))(2j)


def test_no_name_in_the_generated_code_clashes_with_an_argument():
    def formula(s):
        root, twice = sp.sqrt(x + s), sp.exp(x * s) + x**3
        terms = [root**5 * twice, sp.gamma(twice) * s**4, sp.besselj(0, s), sp.log(sp.I + x), 1]
        return sp.Matrix(terms)

    expected = np.array(formula(y).subs({x: 0.3, y: 0.7}).evalf(), complex)
    source = sym.to_numpy("x y", formula(y)).source
    used = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
    for name in sorted(used - {"x"} | {"self", "formula", "lambda", "argument0", "φ", "a b", "_"}):
        function = sym.to_numpy(["x", name], formula(sp.Symbol(name)))
        np.testing.assert_allclose(function(0.3, **{name: 0.7}), expected, 1e-13, err_msg=name)


def test_arguments_go_by_their_own_names():
    function = sym.to_numpy("gamma k_0", sp.Symbol("gamma") / sp.Symbol("k_0"))
    assert function(k_0=4, gamma=2) == function(2, k_0=4) == 0.5
    assert list(inspect.signature(function).parameters) == ["gamma", "k_0"]
    for arguments, named in ((1,), {}), ((1, 2, 3), {}), ((1,), {"gamma": 2}):
        with pytest.raises(TypeError, match="takes gamma, k_0"):
            function(*arguments, **named)


def test_a_function_survives_pickling():
    function = sym.to_numpy("x y", (sp.sqrt(x) / 3 + 0.1, sp.besselk(0, y)))
    copy = pickle.loads(pickle.dumps(function))
    assert copy.source == function.source
    assert copy(y=2, x=4) == function(4, 2)
    assert copy(-1 + 0j, 2) == function(-1 + 0j, 2)


def test_a_checkpoint_knows_the_function_by_its_generated_code():
    function = sym.to_numpy("x", sp.sqrt(x) + 1)
    namespace = {"__name__": "generated_by_ciliasym"}
    exec(function.source, namespace)
    assert digest(function) == digest(namespace["formula"])
    assert digest(function) != digest(sym.to_numpy("x", sp.sqrt(x) + 2))
