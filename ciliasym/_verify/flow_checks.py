"""Checks of the flow that cilia drive, and of what they pump."""

import warnings
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.linalg import null_space

from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.arrays import Reals
from ciliasym._flow.flow import flow
from ciliasym._flow.transport import transport
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import green_of
from ciliasym._model.lattice import box_periods, dimensions
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._verify.check import Check, InapplicableError, require_lone_forces
from ciliasym._verify.fluids import between, boundaries_of, ceiling_of, endless_sum, sheet_of_beads
from ciliasym._verify.modes import sheet_flow
from ciliasym._verify.plain import beat_at
from ciliasym._verify.references import gauss_rule
from ciliasym._verify.wave_checks import simulated_wave


def _flow(endless: bool, carpet: Carpet, rng: Generator) -> float:
    """That of two cilia, alone or with all their periodic images, among them and above them."""
    require_lone_forces(carpet)
    cilium, lattice, green = carpet.cilium, carpet.lattice, green_of(carpet.cilium.fluid).at_points
    if endless and not green.summable:
        raise InapplicableError("this fluid has no endless lattice")
    array = PeriodicArray(carpet, (2, 1)) if endless else FiniteArray.patch(carpet, (2, 1))
    angles = rng.uniform(0, 2 * np.pi, 2)
    beat, roots = beat_at(cilium, angles), np.array([(0, 0, 0), (*lattice.a1, 0)])
    sources, forces = (beat.points + roots[:, None]).reshape(-1, 3), beat.forces.reshape(-1, 3)
    top = min(2 * abs(stroke_of(cilium).height) or lattice.spacing, ceiling_of(cilium.fluid))
    level = rng.uniform(0.4, 0.6, (2, 2)) @ lattice.basis
    targets = np.column_stack([level, top * rng.uniform((0.2, 0.7), (0.4, 0.9))])
    tensor = partial(between, green)
    if endless:
        tensor = partial(endless_sum, green, cilium.fluid, box_periods(lattice, (2, 1)))
    expected = np.einsum("tsij,sj->ti", [[tensor(t, s) for s in sources] for t in targets], forces)
    errors = cilium.viscosity * flow(array, angles.reshape(array.shape), targets) - expected
    return np.abs(errors).max() * lattice.spacing / np.abs(forces).max()


def _transport(carpet: Carpet, rng: Generator) -> float:
    """Each is compared in units of its size at an instant, as a mean may all but cancel."""
    cilium, area = carpet.cilium, carpet.lattice.area
    if not green_of(cilium.fluid).summable or dimensions(carpet.lattice) == 1:
        raise InapplicableError("only a plane of cilia on a floor that holds the fluid back pumps")
    boundaries = boundaries_of(cilium.fluid)

    def at_instant(angles: Reals) -> Reals:
        beat = beat_at(cilium, angles)
        sheets = sheet_of_beads(boundaries, cilium.fluid.bead_radius, beat.points[..., 2])
        return np.einsum("samij,amj->asi", sheets, beat.forces[..., :2]) / area

    k, _, wave = simulated_wave(carpet, rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # these are about the model
        found = transport(carpet, k, theory="exact")
    angles, weights = gauss_rule(np.linspace(0, 2 * np.pi, 65))
    velocity, flux, gradient = wave.time_average(at_instant)
    beat, viscosity = beat_at(cilium, angles), cilium.viscosity
    speed = np.abs(beat.forces * beat.points[..., 2:]).max() / area
    depth, errors, stiffness = boundaries.depth, [], 1 / stroke_of(cilium).height
    if depth < np.inf:
        if found.flux is None or found.pressure_gradient is None:
            return np.inf
        errors += [*(viscosity * found.flux - flux) / (speed * depth)]
        errors += [*(found.pressure_gradient - gradient) * depth**2 / speed]
    # The useful power on each unit of area is the stiffness times the square of the pumping.
    if depth < np.inf and null_space(boundaries.ceiling)[3].round(14).any():  # it bears shear
        heights, widths = gauss_rule(np.array([0, depth]), 2)
        fluxes = sheet_flow(boundaries._replace(closed=False), heights).flux[:, 0, 0]
        velocity, stiffness = flux / depth, depth**2 / (widths @ fluxes)
    works = beat.work * wave.frequency
    power = weights @ works / (2 * np.pi)
    errors += [*(viscosity * found.pumping - velocity) / speed]
    errors += [(found.power - power) / np.abs(works).max()]
    if power > 1e-3 * np.abs(works).max():  # or else there is no efficiency to speak of
        squared = viscosity * found.efficiency * power / (stiffness * area)
        errors += [(squared - velocity @ velocity) / speed**2]
    return np.abs(errors).max()


FLOW_CHECKS = (
    Check("flow of two cilia against their forces", "f/ηℓ", 1e-9, partial(_flow, False)),
    Check("periodic flow against direct summation", "f/ηℓ", 1e-8, partial(_flow, True)),
    Check("pumping, flux, power and efficiency against simulation", "relative", 1e-6, _transport),
)
