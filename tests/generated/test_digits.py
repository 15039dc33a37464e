"""Every generated function keeps its digits at awkward points, as judged by mpmath."""

import inspect

import numpy as np
import pytest
import sympy as sp

from ciliasym.derive.emit import digits, expressions
from tests.generated.test_arguments import FUNCTIONS

USUAL = {"x": 0.9, "y": 0.4, "z": 1.15, "z0": 0.85, "height": 1.0, "radius": 0.2, "depth": 2.1}
USUAL |= {"qx": 0.7, "qy": -0.5, "p": 0.8, "pc": 0.6, "pb": 0.8, "xi": 1.3, "regulator": 0.2}
USUAL |= {"bead_radius": 0.05, "target_radius": 0.05, "source_radius": 0.04}
TABLES = {"force": [[0.1, 0.2], [0.3, -0.1]], "friction": [[0.05, 0.1], [-0.2, 0.1]]}
SPECKS = dict.fromkeys(["radius", "bead_radius", "target_radius", "source_radius"], 1e-9)
AWKWARD = {
    "usual": {},
    "very near": {"x": 9e-9, "y": 4e-9, "z": 0.85 + 3e-9} | SPECKS,
    "straight above": {"x": 9e-9, "y": 4e-9} | SPECKS,
    "far": {"x": 9e2, "y": 4e2},
    "very far": {"x": 9e7, "y": 4e7},
    "both high": {"z": 1e8 + 0.3, "z0": 1e8, "height": 1e8, "depth": 3e8},
    "both low": {"z": 1e-8, "z0": 2e-8, "height": 1e-8} | SPECKS,
    "low target": {"z": 1e-8} | SPECKS,
    "low source": {"z0": 1e-8} | SPECKS,
    "tiny wavenumber": {"qx": 7e-10, "qy": 5e-10, "p": 1e-9, "q": 1e-9},
    "where series end": {"qx": 0.14, "qy": 0.1, "p": 0.08},
    "large wavenumber": {"qx": 70, "qy": 50, "p": 100, "q": 100},
    "huge wavenumber": {"qx": 7e7, "qy": 5e7, "p": 1e8, "q": 1e8},
    "wide split": {"xi": 1e-4},
    "narrow split": {"xi": 1e4},
    "tiny lag": {"lag": 1e-9},
}


def floor_of(name, at):
    """The smooth part of a split is only ever added to terms of the size that its ξ sets."""
    if "xi" not in at:
        return 0
    return 1 / at["xi"] if name.endswith("fourier") else at["xi"]


def allowed(at):
    """Near the wall, the flow between unlike heights is smaller than its terms by their ratio.

    And a phase q·rho is known no better than it is rounded.
    """
    heights = [at[name] for name in ("z", "z0") if name in at] or [1]
    return max(
        1e-13, 2e-15 * max(heights) / min(heights), 2e-16 * at.get("q", 0) * at.get("rho", 0)
    )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_digits_are_kept(name):
    names = inspect.signature(FUNCTIONS[name]).parameters
    usual = {key: USUAL.get(key, 0.3 + 0.07 * n) for n, key in enumerate(names)}
    usual |= TABLES if {"height", "force"} <= usual.keys() else {}
    lost = {}
    for case, changes in AWKWARD.items():
        at = {key: changes.get(key, value) for key, value in usual.items()}
        if name.endswith("_amplitudes"):  # each serves on its own side of q·depth = 1
            at["q"] = (min if "long" in name else max)(at["q"], 1 / at["depth"])
        if at != usual or not changes:
            error = digits.relative_error(FUNCTIONS[name], *at.values(), floor=floor_of(name, at))
            lost |= {} if error < allowed(at) else {case: error}
    assert not lost


def test_lost_digits_and_overflow_are_seen():
    p = sp.Symbol("p")
    formulas = {"quotient": (1 - sp.exp(-p / 3)) / p, "ratio": sp.sinh(p) / sp.cosh(p)}
    functions = [expressions.function_of(name, [p], f, "f.") for name, f in formulas.items()]
    module = expressions.module_of(functions)
    assert digits.precise_entries(module.quotient, 1e-20) == 1 / 3
    assert digits.relative_error(module.quotient, 1e-20) == 1
    assert digits.relative_error(module.quotient, 1e-20, floor=10) == pytest.approx(1 / 30)
    assert digits.relative_error(module.quotient, 2.0) < 1e-15
    assert digits.relative_error(module.ratio, 1e3) == np.inf
