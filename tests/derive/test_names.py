"""Whatever a fluid's parameter is called, its code is right or the name is refused."""

import numpy as np
import pytest
import sympy as sp

import ciliasym as cs
from ciliasym.derive import symbols
from ciliasym.derive.claims.green import of_fluid
from ciliasym.derive.code import real_space
from ciliasym.derive.emit.modules import Function, Module, module_source
from ciliasym.derive.emit.printer import call
from ciliasym.derive.proof import ProofError
from ciliasym.derive.symbols import Parameter
from ciliasym.symbolic import _translate
from tests.derive.test_soundness import mixture

a, b = sp.symbols("a b")
TARGET, SOURCE = (0.9, 0.4, 1.15), (0, 0, 0.85)
AWKWARD = (
    "gap heights shared distances x q np w0 _0 x_2 height lambda k0 level tx matrix µ parameter0"
)


def compiled(module):
    namespace = {}
    exec(module_source(module), namespace)
    return namespace


@pytest.mark.parametrize(
    "names",
    [
        sp.symbols("gap heights"),
        sp.symbols("shared distances"),
        sp.symbols("x k0"),
        (symbols.u, symbols.target_radius),  # with the very assumptions of the derivation's own
    ],
)
def test_the_green_function_is_right_for_awkward_names(names):
    fluid, weights, grip = mixture(names[0] + 2 * names[1], *names), (0.5, 0.1), 0.7
    wall, surface = (each.tensor(TARGET, SOURCE) for each in (cs.Wall(), cs.FreeSurface()))
    module = real_space.module(fluid)
    code = compiled(Module("", "", module.functions[:4]))
    place, expected = (*TARGET, SOURCE[2]), grip * wall + (1 - grip) * surface
    np.testing.assert_allclose(code["tensor"](*place, *weights), expected, 1e-12)
    found = code["coupling_scalar"](*place, 1, 2, 3, 4, 5, 6, *weights)
    assert found == pytest.approx([1, 2, 3] @ expected @ [4, 5, 6], rel=1e-12)


@pytest.mark.parametrize("name", [*AWKWARD.split(), "a", "a_2", "b", "gamma", "patched", "twice"])
def test_a_parameter_shadows_nothing(name):
    own = Parameter(name)
    twice = Function("twice", (a,), 2 * a, "2a.", kind="helper")
    result = sp.exp(a * b) * own**3 + sp.gamma(a * b) * a**4 + call("twice", own)
    code = compiled(Module("", "", [twice, Function("f", (a, own), [result], "f.", [(b, a + 1)])]))
    assert code["f"](2, 0.5)[0] == pytest.approx(np.exp(6) / 8 + 120 * 16 + 1, rel=1e-14)


@pytest.mark.parametrize(
    "parameters",
    [
        *([sp.Symbol(name)] for name in ("k1", "Dx", "bead_radius", "name", "kind", "a b")),
        [symbols.x],
        [sp.Dummy("a")],
        [a, sp.Symbol("a", positive=True)],
    ],
)
def test_an_ambiguous_name_is_refused(parameters):
    with pytest.raises(ProofError, match="rename it"):
        of_fluid(mixture(sum(parameters), *parameters))


@pytest.mark.parametrize(
    ("arguments", "steps"),
    [
        ((a, b), [(b, a + 1)]),
        ((a, b, sp.Symbol("a", real=True)), []),
        ((a, b, sp.Symbol("np")), []),
        ((a, b, sp.Symbol("w0")), []),
    ],
)
def test_any_other_clash_is_refused(arguments, steps):
    function = Function("f", arguments, sp.exp(a * b) + sp.sin(a * b), "f.", steps)
    with pytest.raises(ValueError, match="two meanings"):
        module_source(Module("", "", [function]))


@pytest.mark.parametrize("name", ["f_scalar", "_f"])
def test_a_name_does_not_decide_what_is_emitted(name):
    function = compiled(Module("", "", [Function(name, (a, b), a, "f.")]))[name]
    assert function([1, 2], [[0], [0], [0]]).shape == (3, 2)


@pytest.mark.parametrize("name", ["x", "height", "gap", "chi", "A2"])
def test_symbolic_results_keep_a_parameter_apart(monkeypatch, name):
    grip = sp.Symbol(name)
    premise = mixture(grip, grip)
    monkeypatch.setattr(_translate, "every_fluid", lambda: {"Mixed": premise})
    monkeypatch.setattr(_translate, "green_of", lambda _: _translate.Green("Mixed", (), (0.75,)))
    found = cs.symbolic.harmonic(1, cs.Wall())
    if name != "gap":
        with pytest.raises(cs.InputError, match="cannot stay open"):
            cs.symbolic.green(type("Mixed", (cs.Fluid,), {}))
    monkeypatch.undo()
    wall, surface = (cs.symbolic.harmonic(1, each) for each in (cs.Wall(), cs.FreeSurface()))
    values = {s: 0.3 + k / 10 for k, s in enumerate(sorted(wall.free_symbols, key=str))}
    expected = complex((3 * wall + surface).subs(values)) / 4
    assert complex(found.subs(values)) == pytest.approx(expected, rel=1e-12)
