import numpy as np
import pytest
import sympy as sp

from ciliasym.derive.emit.modules import Function, Module, module_source

a, b, step = sp.symbols("a b step")


def built(result, steps=()):
    source = module_source(Module("m", "A module.", [Function("f", (a, b), result, "f.", steps)]))
    namespace = {}
    exec(source, namespace)
    return namespace["f"], source


@pytest.mark.parametrize(
    ("result", "tail"), [(sp.S(3), ()), (a, ()), ([1, a], (2,)), (sp.eye(2), (2, 2))]
)
def test_a_constant_result_keeps_the_shape_of_the_arguments(result, tail):
    assert built(result)[0](np.ones((4, 1)), np.ones(5)).shape == (4, 5, *tail)


@pytest.mark.parametrize(
    "formula",
    [
        a**-3 + 3 * b**7 / (2 * sp.pi) - a**2 * b**-2,
        (1 + sp.I) * a / sp.sqrt(b) - sp.Rational(3, 4) * (a + b) ** 5 / (sp.pi * a),
        sp.erf(a) / (sp.Rational(2, 3) * sp.Max(a, b) + sp.exp(-a)) ** 2 - sp.pi * (a - b),
        sum((a + k * b) ** 2 * sp.cos(k * a - b) / k for k in range(1, 14)),
    ],
)
def test_the_code_computes_the_formula(formula):
    function, source = built(formula)
    assert function(2, 3) == pytest.approx(complex(formula.subs({a: 2, b: 3})), rel=1e-14)
    assert max(map(len, source.splitlines())) <= 100


def test_repeated_parts_are_computed_once_and_unused_steps_never():
    _, source = built((sp.exp(a * b) + a, sp.exp(a * b) * b), [(step, sp.sin(a))])
    assert (source.count("np.exp"), source.count("np.sin")) == (1, 0)


def test_an_undefined_symbol_is_named():
    with pytest.raises(ValueError, match="f uses step"):
        built(a + step)


def test_a_function_that_numpy_lacks_is_named():
    with pytest.raises(NotImplementedError, match="zeta"):
        built(sp.zeta(a))
