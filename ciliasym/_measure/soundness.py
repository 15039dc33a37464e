"""Refuse a run that was edited so that it no longer tells which wave its cilia carried."""

from math import prod

import numpy as np

from ciliasym._base.errors import InputError
from ciliasym._measure.frames import Frames
from ciliasym._measure.sites import PeriodicSites, RingSites, cells_on, generate_lattice
from ciliasym._model.lattice import Lattice, dimensions

_COARSEST = 0.01  # rad: the most that a stored phase may be rounded by
_PACE = 30  # cilia beat within this factor of their lone frequency, however strong their coupling
_STRIDED = 2 / 3  # a stride leaves at most this share of the cilia
_LEAP = 10  # an advance of so many times the usual one between frames is a break in the run


def require_true_phases(frames: Frames) -> None:
    """The phases must be radians that advance, frame after frame, as cilia can."""
    frames.require_motion()
    first, last = frames.each(np.array([0, len(frames) - 1]))
    if frames.reader.precision * abs(last).max() > _COARSEST:
        raise InputError("the run's phase is stored too coarsely; keep it in double precision")
    if (first == last).any():
        raise InputError(
            f"the phase of {np.sum(first == last)} cilia does not advance; mark those to be left "
            "out with NaN, not with a number"
        )
    steps, advances = np.diff(frames.times), np.diff(frames.mean_phase)
    noise = 6 * np.sqrt(2 * frames.description.noise * steps)
    most = _LEAP * abs(np.median(advances / steps)) * steps + 2 * np.pi
    if (leaps := (advances < -np.pi / 2 - noise) | (advances > most + noise)).any():
        raise InputError(
            f"the run's phases leap by {advances[leaps.argmax()]:.3g} rad after time "
            f"{frames.times[leaps.argmax()]:.6g}, as when frames are reordered, filled in or "
            "joined from two runs; measure one unbroken stretch"
        )
    if not frames.is_observed:
        _require_pace(frames, advances.sum() / steps.sum(), np.linalg.norm(noise) / steps.sum())


def require_true_sites(frames: Frames) -> None:
    """The cilia that are left must tell apart all waves that the whole array could."""
    sites, lattice, whole = frames.sites, frames.description.lattice, prod(frames.shape)
    if isinstance(sites, PeriodicSites) or not (frames.is_cut or frames.description.periodic):
        return
    if isinstance(sites, RingSites):
        thinned = sites.site_count <= _STRIDED * whole
    elif lattice:
        thinned = not _resolves(frames, lattice)
    else:
        thinned = False
        if (sites.basis is not None and len(sites.positions) <= _STRIDED * whole) or not sites.rank:
            raise InputError(
                f"the run has {len(sites.positions)} of its {whole} cilia left, evenly spaced, and "
                "they may be too sparse for its wave; measure the whole run, or pass their phases "
                "to observed to measure them as they stand"
            )
    if thinned:
        raise InputError(
            "the cilia that are left form one row, or lie further apart than the array's, so "
            "several waves look alike on them; select a block of neighbours, without a stride"
        )


def _require_pace(frames: Frames, frequency: float, noise: float) -> None:
    lone = [cilium.free_frequency for cilium in frames.description.cilia]
    strength = frames.reader.per_cilium("strength", 1).mean()
    slowest, fastest = min(lone) * strength / _PACE, max(lone) * strength * _PACE
    if not slowest - noise <= frequency <= fastest + noise:
        raise InputError(
            f"the run's phases advance at {frequency / lone[0]:.3g} times the pace of a lone "
            "cilium; keep them in radians, and time in the model's unit"
        )


def _resolves(frames: Frames, lattice: Lattice) -> bool:
    """Whether the steps between the remaining cilia generate the whole lattice."""
    cells = cells_on(lattice.basis, frames.sites.positions)
    if cells is None:
        raise InputError(
            "the run's x and y are not on the lattice of its cilia; keep them in the model's "
            "unit, and select cilia in place of averaging or interpolating them"
        )
    # No step is needed in a direction in which the array does not extend.
    is_periodic = frames.description.periodic
    lacking = np.equal(frames.shape, 1) if is_periodic else np.arange(2) >= dimensions(lattice)
    return generate_lattice(np.vstack([cells - cells[0], np.eye(2, dtype=int)[lacking]]))
