"""The altered cilia that some checks need. Each stays in its fluid, and `verify` reports it."""

import numpy as np
from numpy.random import Generator

from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet, bead_in
from ciliasym._model.filament.bundle import Bundle
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.fluid import green_of
from ciliasym._model.fluid.kinds import TensorFluid
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._model.stroke.sampled import Stroke
from ciliasym._verify.check import InapplicableError
from ciliasym._verify.fluids import ceiling_of

SMALL_CIRCLE = "with the bead on a small rigid circle, of random tilt and harmonics"
WEAKENED = "with the coupling weakened, and a filament or springs as a smoothed stroke"


def small_circle(carpet: Carpet, rng: Generator) -> Cilium:
    """A bead that the closed forms take. The given one's harmonics and tilt may hide terms."""
    cilium, fluid = carpet.cilium, carpet.cilium.fluid
    if not isinstance(cilium, Cilium):
        raise InapplicableError("the cilium is no bead")
    if isinstance(fluid, TensorFluid):
        raise InapplicableError("a tensor of your own has no closed forms")
    profiles = {
        name: dict(enumerate(rng.uniform(0.1, 0.2, (3, 2)) * rng.choice([-1, 1], (3, 2)), start=1))
        for name in ("force", "friction")
    }
    clear = min(cilium.height, ceiling_of(fluid) - cilium.height)
    clear -= fluid.bead_radius * green_of(fluid).bounded
    room = min(carpet.lattice.spacing - 2 * fluid.bead_radius, clear)
    return cilium.replace(
        orbit=Orbit.circle(),
        stiffness=None,
        wall_friction=False,
        radius=0.1 * room,
        size=min(cilium.size, 0.1 * room),
        chi=rng.uniform(0.3, 1.2),
        **profiles,
    )


def with_beat_shrunk(carpet: Carpet, scale: float) -> Carpet:
    """A carpet of beads with its orbit and harmonics times `scale`."""
    cilium = bead_in(carpet)
    profiles = {
        name: {n: scale * np.array(pair) for n, pair in getattr(cilium, name).items()}
        for name in ("force", "friction")
    }
    return carpet.replace(radius=scale * cilium.radius, **profiles)


def with_forces_weakened(carpet: Carpet, scale: float) -> Carpet:
    """The same beat with a size of `scale` spacings, or less if tall cilia make it couple more."""
    cilium, stroke, spacing = carpet.cilium, stroke_of(carpet.cilium), carpet.lattice.spacing
    factor = scale * min(spacing**2 / max(spacing, abs(stroke.height)) / stroke.size, 20)
    if isinstance(cilium, Cilium) and cilium.stiffness is None:
        return carpet.replace(size=factor * cilium.size, wall_friction=False)
    if isinstance(cilium, Stroke):
        return carpet.replace(forces=factor * cilium.forces)
    # A few harmonics keep this quick. A filament's points need all theirs, to stay off the wall.
    order = stroke.geometry.points.order * isinstance(cilium, Filament | Bundle)
    angles = uniform_angles(2 * max(order, 3) + 1)
    vectors = stroke.points(angles), factor * stroke.forces(angles), stroke.responses(angles)
    rate = np.full(len(angles), stroke.frequency)
    return carpet.replace(cilium=Stroke(*vectors, rate, cilium.viscosity, fluid=cilium.fluid))
