"""Checks of one cilium, and of two."""

import numpy as np
from numpy.random import Generator

from ciliasym._arrays.finite import FiniteArray
from ciliasym._base.arrays import Reals
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.carpet import Carpet
from ciliasym._model.contact import safe_distance
from ciliasym._model.filament.bundle import Bundle
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.lattice import along_lattice
from ciliasym._model.metachrony import wave_kind
from ciliasym._model.stroke.kind import AnyCilium, is_elastic, stroke_of
from ciliasym._theory.reduced.pair import pair
from ciliasym._verify.check import POINTS, Check, InapplicableError, relative_error
from ciliasym._verify.plain import (
    Beat,
    bead_on_springs,
    beat_at,
    collective_rates,
    orbit_at,
    orbit_axes,
    rates_caused,
)
from ciliasym._verify.references import converged, gauss_rule
from ciliasym._verify.relatives import SMALL_CIRCLE, small_circle
from ciliasym._verify.slender import elements_at

_ELEMENT_ERROR = 0.02  # of the boundary elements, with room to spare
_STENCIL = np.array([-2, -1, 1, 2]), np.array([1, -8, 8, -1]) / 12  # of a first derivative


def _lone_cilium(carpet: Carpet, rng: Generator) -> float:
    return _lone_error(carpet.cilium, rng)


def _wall_friction(carpet: Carpet, rng: Generator) -> float:
    return _lone_error(small_circle(carpet, rng).replace(wall_friction=True), rng)


def _lone_error(cilium: AnyCilium, rng: Generator) -> float:
    """Of the rate, the frequency and the phase."""
    start, stop = angles = np.sort(rng.uniform(0, 2 * np.pi, 2))

    def times(samples: int) -> Reals:
        arcs = (start, stop), (stop, start + 2 * np.pi)
        rules = (gauss_rule(np.linspace(*arc, 1 + samples // 32)) for arc in arcs)
        return np.array([weights @ (1 / beat_at(cilium, nodes).rate) for nodes, weights in rules])

    between, period = converged(times, 1e-11).cumsum()
    errors = [
        *(cilium.free_rate(angles) / beat_at(cilium, angles).rate - 1),
        cilium.free_frequency * period / (2 * np.pi) - 1,
        np.diff(cilium.phase(angles))[0] / (2 * np.pi) - between / period,
    ]
    return np.abs(errors).max()


def _filament_in(carpet: Carpet) -> Filament:
    if isinstance(carpet.cilium, Bundle):
        return carpet.cilium.filament
    if not isinstance(carpet.cilium, Filament):
        raise InapplicableError("the cilium is no filament")
    return carpet.cilium


def _filament_friction(carpet: Carpet, rng: Generator) -> float:
    filament, phases = _filament_in(carpet), _spread_angles(rng, POINTS)
    expected = filament.viscosity * elements_at(filament, phases).friction
    return relative_error(filament.friction(phases), expected)


def _filament_coupling(carpet: Carpet, rng: Generator) -> float:
    """Of the few points that stand for it, at all pairs of some phases, in three directions."""
    filament, phases = _filament_in(carpet), _spread_angles(rng, 6)
    points, forces, friction = elements_at(filament, phases)
    friction = friction + filament.internal_friction * friction.mean()
    few = beat_at(filament, phases)
    pushes = filament.viscosity * few.rate[0] * forces
    whole = few._replace(points=points, forces=pushes, responses=forces / friction[:, None, None])
    roots = _level(2 * stroke_of(filament).reach + filament.length / 2, _spread_angles(rng, 3))
    targets, sources = np.indices((len(phases),) * 2).reshape(2, -1)
    found, expected = (
        np.array([rates_caused(filament, _at(b, targets), _at(b, sources), root) for root in roots])
        for b in (few, whole)
    )
    error = np.linalg.norm(found - expected) / np.linalg.norm(expected)
    return float(error / (filament.tol + _ELEMENT_ERROR))


def _springs_in(carpet: Carpet) -> Cilium:
    if not (isinstance(carpet.cilium, Cilium) and is_elastic(carpet.cilium)):
        raise InapplicableError("the cilium has no springs")
    return carpet.cilium


def _phase_reduction(carpet: Carpet, rng: Generator) -> float:
    """The stroke of a bead on springs must solve the equations that define it, in x, y and z.

    The bead moves along it with the velocity v that the springs give. Its response over its rate
    is the time Z that a push gains, so Z·v = 1, and dZ/dt = −(∇v)·Z keeps that gain as it is.
    """
    cilium, (steps, weights), small = _springs_in(carpet), _STENCIL, 1e-4
    errors = []
    for angle in _spread_angles(rng, POINTS):
        points, forces, responses, rates, work = beat_at(cilium, angle + small * np.r_[0, steps])
        places, gains = points[:, 0], responses[:, 0] / rates[:, None]
        (force,), (velocity,) = bead_on_springs(cilium, places[:1])
        nudge = small * cilium.radius
        nudged = (places[0] + nudge * steps[:, None, None] * np.eye(3)).reshape(-1, 3)
        gradient = np.tensordot(weights, bead_on_springs(cilium, nudged)[1].reshape(-1, 3, 3), 1)
        motion, change = (rates[0] * weights @ each[1:] / small for each in (places, gains))
        # Stiff springs magnify the round-off in a displacement.
        stiffness = 1 + 1e-3 * np.abs(gradient).max() / (nudge * rates[0])
        residual = np.abs(change + gradient @ gains[0] / nudge).max() / np.abs(gains[0]).max()
        errors += [
            relative_error(forces[0, 0], force) / stiffness,
            relative_error(motion, velocity) / stiffness,
            relative_error(work[0] * rates[0], force @ velocity) / stiffness,
            abs(gains[0] @ motion - 1),
            residual / (rates[0] * stiffness),
        ]
    return np.max(errors)


def _rates_of_two(carpet: Carpet, rng: Generator) -> float:
    cilium, root, angles = carpet.cilium, np.array(carpet.lattice.a1), rng.uniform(0, 2 * np.pi, 2)
    if carpet.collective and not is_elastic(cilium):
        return _collective_rates(cilium, root, angles)
    array = FiniteArray(cilium, np.array([0 * root, root]))
    if is_elastic(cilium):
        return _rates_on_springs(_springs_in(carpet), array, angles, rng)
    first, second = (beat_at(cilium, angles[[i]]) for i in (0, 1))
    expected = np.append(
        first.rate + rates_caused(cilium, first, second, root),
        second.rate + rates_caused(cilium, second, first, -root),
    )
    return np.abs(array.rate(angles) - expected).max() / cilium.omega0


def _collective_rates(cilium: AnyCilium, root: Reals, angles: Reals) -> float:
    """Beads whose orbits overlap are moved apart, so that they cannot meet at these angles."""
    if not isinstance(cilium, Cilium):
        raise InapplicableError("collective forces have a plain solution only for beads")
    roots = np.outer((0, max(1, 1.1 * safe_distance(stroke_of(cilium)) / np.hypot(*root))), root)
    found = FiniteArray(cilium, roots, tol=1e-11, collective=True).rate(angles)
    return np.abs(found - collective_rates(cilium, roots, angles)).max() / cilium.omega0


def _rates_on_springs(cilium: Cilium, array: FiniteArray, angles: Reals, rng: Generator) -> float:
    """Of the angle, the stretch and the offset of two beads, each a little off its orbit."""
    c, u, normal = orbit_axes(cilium)
    outward = np.outer(np.cos(angles), c) + np.outer(np.sin(angles), u)
    slack = min(cilium.radius, cilium.force_scale / np.max(np.array(cilium.stiffness)))
    places = beat_at(cilium, angles).points[:, 0] + 1e-3 * slack * rng.normal(size=(2, 3))
    rho, offset = np.sum((places - (0, 0, cilium.height)) * outward, 1), places @ normal
    offset -= cilium.height * normal[2]
    places = (0, 0, cilium.height) + rho[:, None] * outward + offset[:, None] * normal
    forces, velocities = bead_on_springs(cilium, places)
    places[:, :2] += array.positions
    tensors = cilium.fluid.tensor(places, places[::-1], cilium.viscosity)
    velocities += np.einsum("aij,aj->ai", tensors, forces[::-1])
    # The equation counts a displacement in radii.
    frames = np.array([np.cross(normal, outward), outward, [normal, normal]]) / cilium.radius
    frames[0] *= cilium.radius / rho[:, None]
    found, state = np.empty(6), np.r_[angles, rho / cilium.radius - 1, offset / cilium.radius]
    array._equation.evaluator.evaluate(state, np.ones(2), found)
    return np.abs(found - np.sum(frames * velocities, axis=2).ravel()).max() / cilium.omega0


def _pair(carpet: Carpet, rng: Generator) -> float:
    """The coupling and the drift, against the mean over a beat of what each does to the other."""
    cilium, stroke = carpet.cilium, stroke_of(carpet.cilium)
    root = _level(max(carpet.lattice.spacing, 4 * stroke.reach), _spread_angles(rng, 1))[0]
    lags = _spread_angles(rng, 3)

    def couplings(samples: int) -> Reals:
        phases = 2 * np.pi * np.arange(samples) / samples
        first, means = beat_at(cilium, cilium.angle(phases)), []
        for lag in lags:
            second = beat_at(cilium, cilium.angle(phases - lag))
            both = (first, second, root), (second, first, -root)
            means.append([np.mean(rates_caused(cilium, *each) / each[0].rate) for each in both])
        return np.transpose(means)

    (on_first, on_second), found = converged(couplings, 1e-8), pair(cilium, root, theory="averaged")
    drift = found.drift(lags) / cilium.free_frequency
    errors = found.coupling(lags) - on_first, drift - (on_first - on_second)
    return np.abs(errors).max() * np.linalg.norm(root) / stroke.size


def _wave_names(carpet: Carpet, rng: Generator) -> float:
    """How many waves are misnamed. The stroke is where a bead goes when high, or the rest pump."""
    cilium, (angles, weights) = carpet.cilium, gauss_rule(np.linspace(0, 2 * np.pi, 17))
    if isinstance(cilium, Cilium):
        places, velocities = orbit_at(cilium, angles)
        pushes = (places[:, 2:] - cilium.height) * velocities
        size = cilium.radius**2
    else:
        beat = beat_at(cilium, angles)
        pushes = np.sum(beat.points[..., 2:] * beat.forces, axis=1) / beat.rate[:, None]
        size = np.abs(pushes).mean()
    stroke = complex(*weights @ pushes[:, :2])
    if abs(stroke) < 1e-2 * size:
        raise InapplicableError("the beat has no effective stroke")
    # By quarter turns anticlockwise from the stroke: at the first, it is on the wave's right.
    names, wrong = ("symplectic", "dexioplectic", "antiplectic", "laeoplectic"), 0
    length = 0.1 * np.linalg.norm(carpet.lattice.reciprocal, axis=1).min()
    for k in along_lattice(carpet.lattice, _level(length, _spread_angles(rng, 12))):
        quarters = np.angle(complex(*k) / stroke) / (np.pi / 2)
        if abs(quarters - round(quarters)) < 0.49:
            wrong += wave_kind(carpet, k) != names[round(quarters) % 4]
    return wrong


def _spread_angles(rng: Generator, count: int) -> Reals:
    return 2 * np.pi * (np.arange(count) + rng.random()) / count


def _level(length: float, directions: Reals) -> Reals:
    return length * np.column_stack([np.cos(directions), np.sin(directions)])


def _at(beat: Beat, rows: Reals) -> Beat:
    return Beat(*(each[rows] for each in beat))


CILIUM_CHECKS = (
    Check("lone cilium against quadrature", "relative", 1e-10, _lone_cilium),
    Check("wall_friction against the tensor", "relative", 1e-10, _wall_friction, SMALL_CIRCLE),
    Check("filament's drag against boundary elements", "relative", 0.02, _filament_friction),
    Check("filament's coupling against boundary elements", "(tol + 0.02)", 2, _filament_coupling),
    Check("springs' response against the motion", "relative", 1e-6, _phase_reduction),
    Check("rates of two cilia against the force balance", "Ω0", 1e-8, _rates_of_two),
    Check("pair against a direct average", "size/distance", 1e-7, _pair),
    Check("names of waves against their definition", "wrong", 0, _wave_names),
)
