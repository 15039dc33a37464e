"""Each shortcut is right or refuses, and either route alone catches what the other lets by."""

import dataclasses
import itertools

import pytest
import sympy as sp

from ciliasym.derive import algebra, operators, proof
from ciliasym.derive.claims import explicit
from ciliasym.derive.claims import fourier as fourier_claims
from ciliasym.derive.claims import green as green_claims
from ciliasym.derive.fluids import free_surface, wall
from ciliasym.derive.mathematics import fourier, green, inversion
from ciliasym.derive.operators import IMAGE, UP, Dx, Dy, x, y, z, z0
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import ProofError, confirm, prove, prove_nonzero
from ciliasym.derive.symbols import TILT, WAVE, Fn, cos_chi, n, sin_chi, v

slip = sp.Symbol("slip")
B, psi = IMAGE.potentials
_names = (f"Trial{number}" for number in itertools.count())  # results are cached by the premise


def mixture(grip, *parameters):
    images = [green.solved_images(each.FLUID) for each in (wall, free_surface)]
    whole = grip * images[0] + (1 - grip) * images[1]
    return Fluid(next(_names), "", whole, conditions=lambda f: f[2, :], parameters=parameters)


def fresh(fluid):
    return dataclasses.replace(fluid, name=next(_names))


@pytest.fixture
def credulous(monkeypatch):
    """The exact route accepts anything."""
    monkeypatch.setattr(proof, "_left_over", lambda _: 0)


@pytest.mark.parametrize(
    "expression",
    [sp.exp(-1 / (z + z0)), z * sp.sqrt(z + x), 2**z * z**3, z**z, x / (1 + z) + z**-2, z**n * x],
)
def test_any_expression_is_differentiated_rightly(expression):
    error = algebra.differentiated(expression, z) - expression.diff(z)
    assert abs(error.subs({x: 0.3, z: 0.7, z0: 1.1, n: 3})) < 1e-13


def test_an_operator_may_hold_the_place():
    operator = x**2 * sp.exp(y * z0) * Dy * psi

    def flow(each):
        return operators.realize(each, operators.of_point_force).xreplace(green.DISTANCES)

    place = {x: 0.9, y: 0.4, z: 1.15, z0: 0.85}
    for axis, (target, source, sign) in enumerate([(x, x, -1), (y, y, -1), (z, z0, 1)]):
        here = flow(operators.at_target(operator, axis)) - flow(operator).diff(target)
        there = flow(operators.at_source(operator, axis)) - sign * flow(operator).diff(source)
        assert abs(here.subs(place)) + abs(there.subs(place)) < 1e-13


@pytest.mark.parametrize(
    "shortcut",
    [
        lambda: algebra.by_monomial(x / (1 + x), [x]),
        lambda: algebra.by_monomial(y * 2**x, [x]),
        lambda: algebra.by_monomial(sp.sin(Fn(2)), [Fn(2)]),
        lambda: algebra.complex_parts(sp.exp(sp.I * x)),
        lambda: algebra.complex_parts(1 / (1 + sp.I * x)),
        lambda: algebra.complex_parts(x * sp.Integer(-1) ** sp.Rational(1, 3)),
        lambda: inversion.mean(1 / (2 + WAVE)),
        lambda: green.normal_form(sp.exp(v) * x**2),
        lambda: operators.laplacian(x * psi, operators.at_target),
        *(
            lambda operator=operator: operators.realize(operator, operators.of_point_force)
            for operator in (psi**2, B * psi, Dx, sp.sqrt(Dx) * psi, psi / Dx, sp.exp(Dx) * psi)
        ),
    ],
)
def test_a_shortcut_refuses_what_it_cannot_do(shortcut):
    with pytest.raises(ProofError):
        shortcut()


def test_a_grip_that_varies_with_height_is_refused():
    with pytest.raises(ProofError, match="polynomial in z, z0"):
        green_claims.of_fluid(mixture(sp.exp(-slip / (z + z0)), slip))


def test_its_divergence_is_the_true_one():
    images = mixture(sp.exp(-1 / (z + z0))).images
    G = green.in_distances(operators.stokeslet(operators.DIRECT) + images) / (8 * sp.pi)
    place = {x: 0.9, y: 0.4, z: 1.15, z0: 0.85}
    slopes = [sum(green_claims.derivative(G[i, j], (x, y, z)[i]) for i in range(3)) for j in (0, 2)]
    plain = G.xreplace(green.DISTANCES)
    for j, slope in zip((0, 2), slopes, strict=True):
        expected = sum(plain[i, j].diff((x, y, z)[i]) for i in range(3)).subs(place)
        assert float(slope.xreplace(green.DISTANCES).subs(place) / expected) == pytest.approx(1)
    assert float(expected) == pytest.approx(-1.506e-3, abs=1e-6)
    with pytest.raises(ProofError, match="off by"):
        confirm("∇·G = 0.", explicit.divergence(explicit.tensor_of(plain)))


@pytest.mark.parametrize("grip", [x, slip, sp.Symbol("z"), operators.DIRECT.potentials[1]])
def test_a_symbol_that_is_no_parameter_is_refused(grip):
    with pytest.raises(ProofError, match="among its parameters"):
        green_claims.of_fluid(mixture(grip))


@pytest.mark.parametrize("fluid", [mixture(0.8), mixture(slip / (1 + sp.exp(slip)), slip)])
def test_a_float_or_any_function_of_a_parameter_is_proved(fluid):
    assert len(green_claims.of_fluid(fluid)) == 5


@pytest.mark.parametrize(
    "zero",
    [
        1 / (x + 1) + x / (x + 1) - 1,
        sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1,
        sp.log(sp.sin(x) ** 2 + sp.cos(x) ** 2),
        10**40 * (sp.cosh(x) ** 2 - sp.sinh(x) ** 2 - 1),
        sp.gamma(slip + 1) - slip * sp.gamma(slip),
        sp.sin(sp.pi * (n + x)) ** 2 - sp.sin(sp.pi * x) ** 2,
        1 / (sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1),
        (x / 10**80 + y) ** 2 - x**2 / 10**160 - 2 * x * y / 10**80 - y**2,
        sp.sign(sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1),
        sp.zeros(2),
        sp.nan,
    ],
)
def test_a_disguised_zero_is_not_nonzero(zero):
    with pytest.raises(ProofError, match="vanishes"):
        prove_nonzero("It is there.", zero)


def test_a_true_claim_passes_at_any_scale():
    for size in (sp.Integer(10) ** power for power in range(-80, 81, 20)):
        assert prove("True.", (size * x + y) ** 2 - (size * x) ** 2 - 2 * size * x * y - y**2)


def test_what_is_small_or_partly_zero_is_nonzero():
    for value in x / 10**80, sp.Matrix([0, x]), Fn(n) - Fn(-n), slip - slip.conjugate():
        assert prove_nonzero("It is there.", value) == "It is there."
    with pytest.raises(ProofError, match="vanishes"):
        prove_nonzero("It is there.", cos_chi**2 + sin_chi**2 - 1, circles=[TILT])


@pytest.mark.parametrize("residual", [False, sp.Eq(x, x), sp.nan])
def test_only_a_vanishing_expression_is_proof(residual):
    with pytest.raises(ProofError):
        prove("False.", residual)


@pytest.mark.parametrize(
    "residual",
    [
        (x + y) ** 2 - x**2 - y**2,
        x / 10**80,
        abs(x) - x,
        slip - slip.conjugate(),
        Fn(n) - Fn(-n),
        sp.besselj(0, x) - sp.cos(x),
        cos_chi**2 - sin_chi**2 - 1,
        ((x + 1) ** 2 - x**2 - 2 * x - 1) / ((y + 1) ** 2 - y**2 - 2 * y - 1),
    ],
)
def test_numbers_alone_catch_a_false_claim(credulous, residual):
    with pytest.raises(ProofError, match="random point"):
        prove("False.", residual, circles=[TILT])


@pytest.mark.parametrize("helper", ["multiplied_out", "on_circle"])
def test_numbers_catch_a_broken_reduction(monkeypatch, helper):
    monkeypatch.setattr(proof, helper, lambda *_: sp.S.Zero)
    with pytest.raises(ProofError, match="random point"):
        prove("False.", cos_chi - sin_chi, circles=[TILT])


def test_numbers_catch_a_broken_normal_form():
    with pytest.raises(ProofError, match="random point"):
        prove("False.", v - x, where=green.DISTANCES, normal_form=lambda _: sp.S.Zero)


@pytest.mark.parametrize(
    ("claim", "flow"),
    [
        ("incompressible", sp.Matrix([z, 0, 0])),
        ("Stokes equation", sp.Matrix([-(z**3) * Dy, z**3 * Dx, 0])),
        ("reciprocal", sp.Matrix([-Dy, Dx, 0])),
    ],
)
def test_the_explicit_function_alone_shows_a_wrong_flow(monkeypatch, claim, flow):
    monkeypatch.setattr(green_claims, "prove", lambda claim, *_, **__: claim)
    with pytest.raises(ProofError, match=f"{claim}.*off by"):
        green_claims.of_fluid(Fluid(next(_names), "", sp.ImmutableMatrix(flow * UP.T * psi)))


def test_a_derivative_that_loses_every_term_hides_nothing(monkeypatch):
    monkeypatch.setattr(green_claims, "differentiated", lambda *_: sp.S.Zero)
    wrong = Fluid(next(_names), "", sp.ImmutableMatrix(sp.diag(z * psi, 0, 0)))
    with pytest.raises(ProofError, match=r"incompressible.*off by"):
        green_claims.of_fluid(wrong)


@pytest.mark.parametrize(
    ("claim", "name", "broken", "radii"),
    [
        ("boundary", "image_strengths", lambda _: {sp.Symbol("k1"): -1}, ()),
        ("Faxén", "faxen_coefficient", lambda: sp.Rational(1, 3), sp.symbols("a b")),
        ("own mobility", "self_mobility", lambda _: sp.eye(3) / z, ()),
    ],
)
def test_the_explicit_function_alone_shows_broken_mathematics(
    monkeypatch, claim, name, broken, radii
):
    monkeypatch.setattr(green_claims, "prove", lambda claim, *_, **__: claim)
    monkeypatch.setattr(green, name, broken)
    with pytest.raises(ProofError, match=f"{claim}.*off by"):
        green_claims.of_fluid(fresh(free_surface.FLUID).between(*radii))


def test_quadrature_alone_shows_a_wrong_transform(monkeypatch):
    transposed = fourier.tensor(wall.FLUID).T
    monkeypatch.setattr(fourier_claims, "prove", lambda claim, *_, **__: claim)
    monkeypatch.setattr(fourier, "tensor", lambda _: transposed)
    with pytest.raises(ProofError, match=r"Fourier space agree.*off by"):
        fourier_claims._transform_claim(wall.FLUID)


@pytest.mark.parametrize("sides", [[], [(1, float("nan"))], [(1, 1), (1, 1 + 1e-12)]])
def test_confirm_needs_numbers_that_agree(sides):
    with pytest.raises(ProofError):
        confirm("False.", sides)
