"""The coupling of two strokes, at unit viscosity.

    K(r; φ, φ′) = Σ response_vectors(φ) · G · force_vectors(φ′)

The cilium at angle φ feels the flow and is rooted at r from the one at φ′, which drives it. K is
smooth in both angles, so its table in `trig_basis` converges exponentially. Where the geometry is
reciprocal, the table at −r is the transpose of that at r.
"""

from dataclasses import replace

import numpy as np

from ciliasym._base import limits
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError
from ciliasym._hydrodynamics.levels import Levels
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.geometry import Geometry, rotation
from ciliasym._model.trig import project_both, trig_projector, truncation_bounds

_MOST_MODES = 600
_MOST_EVALUATIONS = 1_000_000_000


def sample_count(modes: int) -> int:
    """Enough angles that aliasing stays well below the error of truncating at `modes`."""
    return 2 * modes + 2


def coupling_table(
    geometry: Geometry, separations: Reals, modes: int, source: Geometry | None = None
) -> Reals:
    """Coefficients (N, 2·modes + 1, 2·modes + 1) of K at `separations` (N, 2).

    `source` is the driving cilium, where it differs from the other.
    """
    source, angles = source or geometry, uniform_angles(sample_count(modes))
    here, response_vectors = (
        np.transpose(series(angles)) for series in (geometry.points, geometry.response_vectors)
    )
    there, force_vectors = (
        np.transpose(series(angles)) for series in (source.points, source.force_vectors)
    )
    table = np.empty((len(separations), 2 * modes + 1, 2 * modes + 1))
    for rows in blocks(len(separations), 8 * len(angles) ** 2):
        values = np.zeros((len(table[rows]), len(angles), len(angles)))
        for m, n in np.ndindex(geometry.count, source.count):
            gap = here[:2, m, :, None] - there[:2, n, None]
            x, y = separations[rows].T[..., None, None] + gap[:, None]
            heights = here[2, m, :, None], there[2, n]
            values += geometry.green.coupling(
                x, y, *heights, *response_vectors[:, m, :, None], *force_vectors[:, n]
            )
        table[rows] = project_both(values, modes)
    return table


def tables_both_ways(geometry: Geometry, separations: Reals, modes: int) -> Reals:
    """`coupling_table` at `separations` and at their opposites, on a new first axis."""
    ahead = coupling_table(geometry, separations, modes)
    if geometry.reciprocal:
        return np.array([ahead, ahead.swapaxes(1, 2)])
    return np.array([ahead, coupling_table(geometry, -separations, modes)])


def reflected_tables(geometry: Geometry, separations: Reals, modes: int) -> Reals:
    """The part of `tables_both_ways` that the fluid's closed form leaves out."""
    closed = replace(geometry, green=geometry.green.closed_form)
    return tables_both_ways(geometry, separations, modes) - tables_both_ways(
        closed, separations, modes
    )


def first_modes(geometry: Geometry) -> int:
    """The number of modes to try first, enough that aliasing hides no harmonic of the stroke."""
    return 8 + max(2 * geometry.points.order, geometry.order)


def spare_modes(modes: int) -> int:
    """How many of the highest modes must be negligible for a table to count as resolved."""
    return 2 + modes // 8


def table_rounding(geometry: Geometry, modes: int) -> float:
    """The noise in a table's truncation bounds, as a share of its largest entry."""
    return max(1e-15 * modes**1.5, geometry.green.rounding * modes)


def resolved_tables(
    geometry: Geometry,
    separations: Reals,
    tolerances: Reals,
    modes: int | None = None,
    source: Geometry | None = None,
) -> list[Reals]:
    """For each separation, the smallest table of K whose error is within its tolerance."""
    modes = modes or max(first_modes(each) for each in (geometry, source or geometry))
    pending, found = np.arange(len(separations)), {}
    while len(pending):
        if modes > _MOST_MODES:
            raise ConvergenceError(
                "cilia ({:.4g}, {:.4g}) apart pass too close for {} modes to resolve; widen the "
                "spacing, or simulate them".format(*separations[pending[0]], _MOST_MODES)
            )
        require_affordable(geometry, len(pending), modes)
        for rows in blocks(len(pending), sample_count(modes) ** 2):
            tables = coupling_table(geometry, separations[pending[rows]], modes, source)
            rounding = table_rounding(geometry, modes) * np.abs(tables).max(axis=(1, 2))
            allowed = np.maximum(tolerances[pending[rows]], rounding)
            needs = np.argmax(truncation_bounds(tables) <= allowed[:, None], axis=1)
            for index, table, needed in zip(pending[rows], tables, needs, strict=True):
                if needed + spare_modes(modes) <= modes:
                    found[index] = table[: 2 * needed + 1, : 2 * needed + 1].copy()
        pending = np.setdiff1d(pending, list(found))
        modes += modes // 2
    return [found[index] for index in range(len(separations))]


def require_affordable(geometry: Geometry, separations: int, modes: int) -> None:
    """Refuse to tabulate so many separations if that would take too long."""
    limits.require_at_most(
        "the number of pairs of points that these couplings need",
        separations * (geometry.count * sample_count(modes)) ** 2,
        _MOST_EVALUATIONS,
        "give the stroke fewer points or harmonics, or the carpet fewer neighbours",
    )


def smooth_coupling_spectrum(
    geometry: Geometry, lengths: Reals, directions: Reals, modes: int, xi: float
) -> Complexes:
    """The transform of K's smooth part, as tables on a polar grid of wavevectors."""
    angles = uniform_angles(sample_count(modes))
    points, projector = geometry.points(angles), trig_projector(len(angles), modes)
    levels = Levels.spanning(points[..., 2], xi, 1e-13)
    # The tensor is needed along one ray only: for the others, turn the stroke instead.
    turns = np.array([rotation(-direction) for direction in directions])[:, None]
    shifts = np.exp(1j * lengths[:, None] * (points @ turns)[:, :, None, :, 0])

    def on_levels(vectors: Reals) -> Complexes:
        """The transform of `vectors`, as [length, direction, basis function, level and axis]."""
        spread = levels.shares(points[..., 2])[..., None] * (vectors @ turns)[..., None, :]
        waves = shifts @ spread.reshape(*spread.shape[:3], -1)
        return projector @ np.moveaxis(waves, 2, 0)

    targets = on_levels(geometry.response_vectors(angles))
    sources = targets if geometry.reciprocal else on_levels(geometry.force_vectors(angles))
    z = levels.heights
    tensors = geometry.green.smooth_fourier(lengths[:, None, None], 0.0, z[:, None], z, xi)
    between = tensors.swapaxes(2, 3).reshape(len(lengths), 1, 3 * len(z), 3 * len(z))
    return targets @ between @ sources.conj().swapaxes(2, 3)
