"""The separations of the cilia that act on one, from a list or from a lattice."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from ciliasym._base import checks, limits
from ciliasym._base.errors import InputError
from ciliasym._model.lattice import Lattice
from ciliasym._model.neighbourhood import Neighbourhood, checked_neighbours
from ciliasym.symbolic._numbers import exact, recognised
from ciliasym.symbolic._symbols import x, y

Neighbours: TypeAlias = float | Iterable[Sequence[sp.Expr | float]] | None
Separation: TypeAlias = tuple[sp.Expr, sp.Expr]

_SURDS = (sp.S.One, sp.sqrt(2), sp.sqrt(3))
_MOST_SITES = 200


def separations(neighbours: Neighbours, lattice: Lattice | None) -> list[Separation]:
    if lattice is not None:
        return _sites(checks.instance("lattice", lattice, Lattice), neighbours)
    return [(x, y), (-x, -y)] if neighbours is None else _listed(neighbours)


def _listed(neighbours: Any) -> list[Separation]:
    try:
        found = [(exact("neighbours", a), exact("neighbours", b)) for a, b in neighbours]
    except (TypeError, ValueError):
        raise InputError(
            f"neighbours = {checks.shown(neighbours)} is not a list of separations; give pairs "
            "(x, y) of numbers or SymPy expressions, or a distance together with a lattice"
        ) from None
    if any(along.is_zero and across.is_zero for along, across in found):
        raise InputError(
            "neighbours holds (0, 0), but a cilium is not its own neighbour; leave it out"
        )
    return found


def _sites(lattice: Lattice, neighbours: Any) -> list[Separation]:
    try:
        given = lattice.spacing if neighbours is None else np.array(neighbours, float)
    except (TypeError, ValueError):
        raise InputError(
            f"neighbours = {checks.shown(neighbours)} names no sites of the lattice; give a "
            "distance or separations in numbers, or leave the lattice out"
        ) from None
    half = Neighbourhood.of(lattice, checked_neighbours(given, lattice)).half_listed
    limits.require_at_most(
        "the number of neighbours", 2 * len(half), _MOST_SITES, "give fewer, or use a Carpet"
    )
    sites = (sp.Matrix(np.vstack([half, -half])) * _exact_basis(lattice)).expand()
    return [(along, across) for along, across in sites.tolist()]


def _exact_basis(lattice: Lattice) -> sp.Matrix:
    """a1 and a2 as rows: as they were typed, or else as a length, a turn and a shape."""
    typed = sp.Matrix([[exact("lattice", value) for value in row] for row in lattice.basis])
    if not typed.has(sp.Float):
        return typed
    first, second = complex(*lattice.a1), complex(*lattice.a2)
    ratio = second / first
    # Turning a right angle leaves round-off in place of a zero.
    lean = 0.0 if abs(ratio.real) < 1e-14 * abs(ratio) else ratio.real
    shape = sp.Matrix([[1, 0], [recognised(lean, _SURDS), recognised(ratio.imag, _SURDS)]])
    turn = recognised(math.atan2(first.imag, first.real), (sp.pi, sp.S.One))
    return recognised(abs(first), _SURDS) * shape * sp.rot_axis3(turn)[:2, :2]


def placed(expression: sp.Basic, separation: Separation) -> sp.Basic:
    """`expression` at a separation, with the square of the distance in its simplest form."""
    along, across = separation
    square = sp.expand(along**2 + across**2)
    if square.has(sp.sin):
        square = sp.trigsimp(square)
    # In x² + y², the two terms in along² cancel.
    rest = across**2 if across.has(sp.Float) else square - along**2
    return expression.xreplace({y**2: rest, x: along, y: across})
