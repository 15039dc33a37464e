"""The proofs can fail, and what the page states agrees with the beat average by brute force."""

import dataclasses
import re

import numpy as np
import pytest
import sympy as sp

from ciliasym.derive.algebra import multiplied_out, on_circle
from ciliasym.derive.claims import comparison
from ciliasym.derive.claims.green import of_fluid
from ciliasym.derive.fluids.free_surface import FLUID as FREE_SURFACE
from ciliasym.derive.fluids.wall import FLUID as WALL
from ciliasym.derive.mathematics import fourier, green, phase, quadratic
from ciliasym.derive.operators import IMAGE, UP, Dx, Dy, x, y, z
from ciliasym.derive.premise import Fluid
from ciliasym.derive.proof import ProofError, prove, prove_nonzero
from ciliasym.derive.symbols import SUM, cos_chi, height, m, n, q, radius, sin_chi, u, v
from tests import mutation
from tests.generated.references import truncated_average


def test_prove_accepts_only_zero():
    assert prove("True.", (x**2 - 1) / (x - 1) - x - 1, sp.zeros(2)) == "True."
    with pytest.raises(ProofError, match=r"False\..*x"):
        prove("False.", 0, sp.Matrix([0, x]))


def test_the_algebra_agrees_with_sympy():
    polynomial = (x + sp.I * (y - 1)) ** 3 * (x - 2 / z) / 3 + sp.pi * (x + y)
    assert multiplied_out(polynomial) == sp.expand(polynomial)
    assert on_circle(y**5 + x * y**2, (x, y)) == sp.expand(y * (1 - x**2) ** 2 + x - x**3)


@pytest.mark.parametrize("residuals", [(), (sp.zeros(0, 3),)])
def test_a_claim_about_nothing_is_refused(residuals):
    with pytest.raises(ProofError, match="Nothing"):
        prove("True.", *residuals)
    with pytest.raises(ProofError, match="vanishes"):
        prove_nonzero("It is there.", (x + 1) ** 2 - x**2 - 2 * x - 1)


@pytest.mark.parametrize(
    ("claim", "flow"),
    [
        ("incompressible", sp.Matrix([z, 0, 0])),
        ("Stokes equation", sp.Matrix([-(z**3) * Dy, z**3 * Dx, 0])),
        ("reciprocal", sp.Matrix([-Dy, Dx, 0])),
    ],
)
def test_a_wrong_flow_fails_its_proof(claim, flow):
    wrong = Fluid("Wrong", "", sp.ImmutableMatrix(flow * UP.T * IMAGE.potentials[1]))
    with pytest.raises(ProofError, match=claim):
        of_fluid(wrong)


def test_images_that_cannot_meet_the_conditions_are_refused():
    with pytest.raises(ProofError, match="one solution"):
        green.operator(dataclasses.replace(WALL, images=FREE_SURFACE.images))


def test_a_pole_that_does_not_cancel_is_refused():
    with pytest.raises(ProofError, match="pole"):
        fourier.without_pole(IMAGE.symbol("P") / q)


def test_every_comparison_with_the_paper_can_fail():
    for formula in comparison.formulas():
        with pytest.raises(ProofError):
            dataclasses.replace(formula, factor=-formula.factor).prove()


@pytest.mark.parametrize("harmonic", [1, 2, 3, 4])
def test_the_terms_that_tell_k_from_minus_k(harmonic):
    force, friction = tables = np.random.default_rng(2).uniform(-0.3, 0.3, (2, 5, 2))
    cilium = (0.8, 0.3, 0.5, force, friction)
    ahead, behind = (truncated_average(2, s * 0.9, s * -0.6, *cilium)[harmonic] for s in (1, -1))

    def amplitudes(order, number):
        return dict(zip(phase.real_symbols(order), tables[:, number - 1].flat, strict=True))

    values = {x: 0.9, y: -0.6, u: 1.17**-0.5, v: (1.17 + 1.6**2) ** -0.5, m: harmonic}
    values |= {height: 0.8, radius: 0.3}
    values |= {cos_chi: np.cos(0.5), sin_chi: np.sin(0.5)}
    for order, number in [(1, 1), (2, 2), (3, 3), (m - 1, harmonic - 1), (m + 1, harmonic + 1)]:
        values |= amplitudes(order, number)
    stated = quadratic.asymmetry(harmonic if harmonic < 3 else m).xreplace(quadratic.shapes())
    summand = stated.coeff(SUM)
    total = stated.subs(SUM, 0)
    total += sum(summand.xreplace({n: j, **amplitudes(n, j)}) for j in range(1, 6))
    assert float(total.xreplace(values)) == pytest.approx((ahead - behind).real / 2, abs=1e-10)


def test_the_page_suits_github(derivation):
    displayed = re.findall(r"\n\n\$\$\n(.*)\n\$\$(?=\n)", derivation.page)
    assert 2 * len(displayed) == derivation.page.count("$$") > 0
    # Markdown would take these for lists, escapes, emphasis or tags.
    traps = r"^[-+] |\\[,;!{}\\]|\*|[})]_|<|\\operatorname"
    assert [formula for formula in displayed if re.search(traps, formula)] == []
    assert all(formula.count("{") == formula.count("}") for formula in displayed)
    numbers = [int(re.search(r"\((\d+)\)\}$", formula)[1]) for formula in displayed]
    assert numbers == list(range(1, len(displayed) + 1))
    assert "(@" not in derivation.page


def test_every_break_of_the_mutation_run_still_applies():
    assert len(list(mutation.runtime_mutants())) == len(mutation.RUNTIME)
    assert len(list(mutation.premise_mutants())) == len(mutation.PREMISES + mutation.CONDITIONS)
    assert len(list(mutation.verified_mutants())) == len(mutation.VERIFIED)
