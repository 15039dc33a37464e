"""Each theory approaches the next at the order that it claims."""

import numpy as np
import pytest

import ciliasym as cs

K, Q = np.array([1.1, -0.7]), np.array([0.9, 1.6])
FORCE = {1: (0.3, -0.2), 2: (0.4, 0.5), 3: (-0.2, 0.1), 4: (0.1, 0.2), 5: (0.1, 0)}
FRICTION = {1: (0.1, 0.2), 2: (-0.3, 0.2), 3: (0.1, -0.1)}


def model(radius=1.0, harmonics=1.0, size=1.0):
    force, friction = (
        {n: harmonics * np.array(x) for n, x in t.items()} for t in (FORCE, FRICTION)
    )
    cilium = cs.Cilium(0.3 * radius, 0.8, 0.05 * size, 0.4, 0.5, force, friction)
    return cs.Carpet(cilium, cs.Lattice((1, 0), (0.3, 1.1)))


def errors(carpet, theory, better):
    """In ω and in σ, relative to the free frequency."""
    first, second = (
        np.array([cs.dispersion(carpet, K, theory=t), cs.growth_exponent(carpet, K, Q, theory=t)])
        for t in (theory, better)
    )
    return (first - second) / carpet.cilium.free_frequency


@pytest.mark.parametrize(
    ("theory", "better", "family", "order"),
    [
        ("averaged", "exact", lambda e: model(0.6, 0.4, size=10 * e), 2),
        ("quadratic", "averaged", lambda e: model(radius=2 * e, harmonics=2 * e), 3),
        # Wall friction adds harmonics in proportion to the size, and so is the coupling itself.
        (
            "quadratic",
            "averaged",
            lambda e: model(2 * e, 2 * e, 20 * e).replace(wall_friction=True),
            4,
        ),
        ("leading", "averaged", lambda e: model(radius=e, harmonics=e), 2),
        ("leading", "averaged", lambda e: model(radius=1e-8, harmonics=e), 2),
    ],
    ids=[
        "bead size",
        "orbit and harmonics",
        "wall friction",
        "leading in both",
        "leading in harmonics",
    ],
)
def test_order_of_convergence(theory, better, family, order):
    coarse, fine = (abs(errors(family(e), theory, better)) for e in (0.02, 0.01))
    assert np.log2(coarse / fine) == pytest.approx([order, order], abs=0.05)


@pytest.mark.parametrize(
    ("force", "order"), [({1: (0.3, -0.2), 2: (0.4, 0.5)}, 1), ({2: (0.4, 0.5)}, 2)]
)
def test_leading_errs_at_first_order_in_the_orbit_unless_all_harmonics_are_even(force, order):
    """Half a turn of the angle reverses the sign of the radius, and of the odd harmonics."""
    coarse, fine, point = (
        errors(
            model(radius=e, harmonics=0).replace(force=force, friction={}), "leading", "averaged"
        )
        for e in (0.004, 0.002, 1e-9)
    )
    assert np.log2(abs((coarse - point) / (fine - point))) == pytest.approx([order] * 2, abs=0.05)
