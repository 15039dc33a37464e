"""The phase reduction of a body with displacements: the stroke that it follows in a weak flow.

A lone body settles on the periodic solution of dx/dφ = g(φ, x), where x is its displacement.
Moved from there by δx, it ends up ahead by the time p·δx, where p is the periodic solution of the
adjoint equation

    dp/dφ + (∂g/∂x)ᵀ p = ∂(dt/dφ)/∂x.

Both are solved by collocation with Fourier series.
"""

from functools import reduce

import numpy as np
from scipy.linalg import expm

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.threads import serial_blas
from ciliasym._model.body import Body
from ciliasym._model.fluid import Green
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.functions import OfAngle, StrokeFunctions, constant
from ciliasym._model.stroke.geometry import Geometry

_TOLERANCE = 1e-11
_SAMPLES = (65, 129, 257, 513, 1025)  # odd, so that every mode has a derivative
_NEWTON_STEPS = 40
_LONGEST_STEP = 0.2  # of Newton's method, in units of the body's length


@serial_blas()
def reduced_stroke(
    body: Body,
    green: Green,
    viscosity: float,
    thickness: float,
    *,
    load: OfAngle | None = None,
    name: str = "a lone cilium",
) -> StrokeFunctions:
    """The stroke of `body`, whose points are the centres of spheres of radius `thickness`.

    `load` is a factor that the forces share, and without which they are smoother. `name` is what
    an error calls the body.
    """
    lone, adjoint = _resolved_orbit(body, green, name)
    angles, load = uniform_angles(8 * lone.order), load or constant(1)
    displacement, advance = lone(angles), adjoint(angles)
    rates, relaxation = body.free_rates(angles, displacement)
    # The gradient of the advance in time, scaled so that its product with the rates is dφ/dt.
    along = 1 - np.sum(advance * rates[:, 1:], axis=1)
    gradient = np.column_stack([along, rates[:, :1] * advance])
    places, forces, responses = body.points(angles, displacement)
    geometry = Geometry(
        _trimmed_series(places),
        _trimmed_series(forces / load(angles)[:, None, None]),
        _trimmed_series(np.einsum("amic,ac->ami", responses, gradient)),
        green,
    )
    return StrokeFunctions(
        geometry,
        load,
        gain=constant(1),
        rate=Series.resolving(lambda at: body.free_rates(at, lone(at))[0][..., 0]),
        viscosity=viscosity,
        spheres=geometry.points,
        thickness=thickness,
        displacement=lone,
        relaxation_time=float(1 / relaxation.mean(axis=0).min()),
    )


def _resolved_orbit(body: Body, green: Green, name: str) -> tuple[Series, Series]:
    """x and p, from ever more samples until their highest harmonics are negligible."""
    order = max(_trimmed_series(each).order for each in body.profile(uniform_angles(_SAMPLES[-1])))
    lone = Series(np.zeros((1, len(body.displacements)), complex))
    for count in (count for count in _SAMPLES if count > 8 * order):
        angles = uniform_angles(count)
        if not (found := _orbit_and_adjoint(body, green, angles, lone(angles))):
            raise InputError(
                f"{name} has no steady orbit that can be found near its rigid one; raise stiffness"
            )
        lone, adjoint = map(Series.through, found)
        if all(
            series.sizes[3 * count // 8 :].max() <= _TOLERANCE * series.sizes.max()
            for series in (lone, adjoint)
        ):
            return lone, adjoint
    raise InputError(
        f"the beat of {name} is too uneven to resolve with {_SAMPLES[-1]} samples; "
        "keep the force and the friction further from zero, or raise stiffness"
    )


def _orbit_and_adjoint(
    body: Body, green: Green, angles: Reals, displacement: Reals
) -> tuple[Reals, Reals] | None:
    """x and p at `angles`, by Newton's method from `displacement`; None if x is not stable."""
    count, size = displacement.shape
    derivative = Series.through(np.eye(count)).derivative()(angles)

    def solve(matrices: Reals, right: Reals) -> Reals:
        """The periodic y for which dy/dφ + matrices·y = right."""
        system = np.kron(derivative, np.eye(size)).reshape(count, size, count, size)
        system[np.arange(count), :, np.arange(count)] += matrices
        return np.linalg.solve(system.reshape(right.size, -1), right.ravel()).reshape(right.shape)

    for _ in range(_NEWTON_STEPS):
        slopes, jacobian = _per_radian(body, angles, displacement)
        step = solve(-jacobian[:, 1:], slopes[:, 1:] - derivative @ displacement)
        if _is_negligible(body, angles, displacement, step):
            multipliers = np.linalg.eigvals(reduce(np.matmul, expm(angles[1] * jacobian[::-1, 1:])))
            if slopes[:, 0].min() > 0 and np.abs(multipliers).max() < 1:
                return displacement, solve(jacobian[:, 1:].swapaxes(1, 2), jacobian[:, 0])
            return None
        damping = min(1, _LONGEST_STEP * body.length / np.abs(step).max())
        displacement = displacement + damping * step
        if body.limit and displacement[:, 0].min() <= body.limit.least:
            return None
        heights = body.points(angles, displacement).places[..., 2]
        if (green.bounded and heights.min() <= 0) or heights.max() >= green.depth:
            return None
    return None


def _is_negligible(body: Body, angles: Reals, displacement: Reals, step: Reals) -> bool:
    """Whether `step` changes neither the body's place nor, through stiff springs, its motion."""
    rates, relaxation = body.free_rates(angles, displacement)
    stiffness = np.maximum(relaxation.mean(axis=0) / np.abs(rates[:, 0]).mean(), 1)
    return bool((np.abs(step) * stiffness).max() <= body.length * _TOLERANCE / 10)


def _per_radian(body: Body, angles: Reals, displacement: Reals) -> tuple[Reals, Reals]:
    """d(t, x)/dφ, and its derivatives by the displacement, from a complex step."""
    step, size = 1e-30 * body.length, displacement.shape[1]
    nudged = displacement[:, None] + 1j * step * np.eye(size)
    rates, _ = body.free_rates(angles[:, None].repeat(size, axis=1), nudged)
    slopes = np.concatenate([np.ones_like(rates[..., :1]), rates[..., 1:]], -1) / rates[..., :1]
    return slopes[:, 0].real, slopes.imag.swapaxes(1, 2) / step


def _trimmed_series(samples: Reals) -> Series:
    negligible = max(_TOLERANCE * np.ptp(samples, axis=0).max(), 1e-15 * np.abs(samples).max())
    return Series.through(samples).trimmed(negligible)
