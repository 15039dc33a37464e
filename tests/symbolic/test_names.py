"""Our symbols and functions keep their meaning in SymPy and in the libraries that it calls."""

import pickle

import numpy as np
import pytest
import sympy as sp
from sympy.core.function import UndefinedFunction

import ciliasym as cs
from ciliasym import symbolic as sym

VALUES = [getattr(sym, name) for name in sym.__all__]
SYMBOLS = [each for each in VALUES if isinstance(each, sp.Symbol)]
FUNCTIONS = [each for each in VALUES if isinstance(each, UndefinedFunction)]
every_library = pytest.mark.parametrize("modules", [None, "numpy", "math", "mpmath", "sympy"])


@every_library
@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_an_unknown_function_gives_no_number(function, modules):
    for expression in (1 / function(sym.phi), pickle.loads(pickle.dumps(2 * function(sym.phi)))):
        with pytest.raises((cs.InputError, NameError)):
            sp.lambdify(sym.phi, expression, modules)(2.0)
        with pytest.raises(cs.InputError):
            sym.to_numpy("phi", expression)


@every_library
def test_a_symbol_that_was_left_out_stays_a_symbol(modules):
    total = sp.Add(*SYMBOLS)
    assert sp.lambdify([], total, modules)() == total == sp.sympify(str(total))


def test_the_friction_can_be_given_in_every_way():
    plain = sp.Function("zeta")(sym.phi)
    rate, arguments = sym.elastic_motion()[1], [sym.stiffness, sym.stretch, sym.phi]
    with pytest.raises(cs.InputError, match="has no formula"):
        sp.lambdify(arguments, rate)
    given = [
        rate.subs(sym.zeta(sym.phi), sp.exp(sym.phi)),
        rate.subs(plain, sp.exp(sym.phi)),
        rate.subs(sym.zeta, sp.exp),
        rate.replace(sym.zeta, sp.exp),
    ]
    assert sp.dsolve(plain.diff() - sym.zeta(sym.phi)).rhs == sym.C1 * sp.exp(sym.phi)
    functions = [sp.lambdify(arguments, each) for each in given]
    functions.append(sp.lambdify(arguments, rate, [{"zeta": np.exp}, "numpy"]))
    functions.append(lambda *at: sp.lambdify([*arguments, sym.zeta(sym.phi)], rate)(*at, np.e**2))
    assert [each(2, 0.1, 2.0) for each in functions] == pytest.approx([-0.2 / np.e**2] * 6)


@pytest.mark.parametrize(
    "function",
    [sym.green, sym.green_fourier, sym.kernels, sym.pair, sym.elastic_motion, sym.elastic_pair],
)
def test_a_class_stands_for_its_fluid_between_points(function):
    assert function(cs.FreeSurface) == function(cs.FreeSurface())
    with pytest.raises(cs.InputError, match="no one fluid"):
        function(cs.Fluid)


def test_a_class_takes_a_bead_radius():
    assert sym.green(cs.Unbounded, bead_radius=0.1) == sym.green(cs.Unbounded(0.1))
