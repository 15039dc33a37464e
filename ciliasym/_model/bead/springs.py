"""A bead that springs pull towards its circle, as a body with three coordinates.

They are its angle φ, its stretch ρ − a away from the circle's axis, and its offset n from the
circle's plane. Forces and velocities are resolved along e_φ, e_ρ and e_n.
"""

from functools import cache, partial
from typing import Any

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.bead.mechanics import Bead
from ciliasym._model.body import Body, Formula, Limit
from ciliasym._model.fluid.green import MobilityFormula
from ciliasym.generated.beat import orbit_frame
from ciliasym.generated.elastic import (
    elastic_force_scalar,
    free_velocity_scalar,
    polar_rates_scalar,
)

_NEAREST_AXIS = 0.01  # of the radius: closer to the axis of its orbit, a bead spins without bound
_ALONG, _OUTWARD, _NORMAL, _DRIVE, _FRICTION = 0, 3, 6, 9, 10  # where these begin in the profile
_RADIUS, _HEIGHT, _RADIAL_STIFFNESS, _NORMAL_STIFFNESS, _VISCOSITY, _FLUID = range(6)  # constants


def bead_on_springs(
    bead: Bead, thickness: float, radial_stiffness: float, normal_stiffness: float
) -> Body:
    path, fluid = bead.path, bead.green.point_forces
    from_wall, numbers = (
        fluid.mobility_formula(thickness) if bead.feels_wall else (_nothing_from_wall, ())
    )
    springs = float(radial_stiffness), float(normal_stiffness)
    return Body(
        partial(_profile, bead),
        _point,
        _rates_with(from_wall),
        constants=(path.radius, path.height, *springs, bead.viscosity, *numbers),
        displacements=("stretch", "offset"),
        length=path.radius,
        limit=Limit((_NEAREST_AXIS - 1) * path.radius, "reaches the axis of its orbit"),
        # The springs give back what they take, so only the drive counts.
        work=lambda angle, displacement: bead.force(angle) * (path.radius + displacement[..., 0]),
    )


def _profile(bead: Bead, angle: Reals) -> list[Reals]:
    c, u, n = orbit_frame(bead.path.theta, bead.path.chi)
    cos, sin = np.cos(angle)[:, None], np.sin(angle)[:, None]
    frame = np.hstack(np.broadcast_arrays(cos * u - sin * c, cos * c + sin * u, n))
    return [frame, bead.force(angle), bead.bulk_friction(angle)]


def _point(_m: int, profile: Any, constants: Any, displacement: Any, strength: Any) -> Any:
    rho = constants[_RADIUS] + displacement[0]
    x, y, z = _in_space(profile, 0.0, rho, displacement[1])
    force = _in_space(profile, *_force(profile, constants, displacement, strength))
    responses = (
        polar_rates_scalar(*_axis_in_frame(profile, 0), rho),
        polar_rates_scalar(*_axis_in_frame(profile, 1), rho),
        polar_rates_scalar(*_axis_in_frame(profile, 2), rho),
    )
    return (x, y, constants[_HEIGHT] + z), force, responses


@cache
def _rates_with(from_wall: MobilityFormula) -> Formula:
    """`from_wall` gives what the boundary adds to the bead's mobility: along it, and normal."""

    def rates(profile: Any, constants: Any, displacement: Any, drive: Any) -> Any:
        rho, viscosity = constants[_RADIUS] + displacement[0], constants[_VISCOSITY]
        height = constants[_HEIGHT] + _in_space(profile, 0.0, rho, displacement[1])[2]
        parallel, normal = from_wall(height, constants[_FLUID:])
        rises = _axis_in_frame(profile, 2)
        mobility = (profile[_FRICTION], parallel / viscosity, normal / viscosity, *rises)
        velocity = free_velocity_scalar(*_force(profile, constants, displacement, drive), *mobility)
        relaxation = (
            free_velocity_scalar(0.0, constants[_RADIAL_STIFFNESS], 0.0, *mobility)[1],
            free_velocity_scalar(0.0, 0.0, constants[_NORMAL_STIFFNESS], *mobility)[2],
        )
        return polar_rates_scalar(*velocity, rho), relaxation

    return rates


def _force(profile: Any, constants: Any, displacement: Any, drive: Any) -> tuple[Any, Any, Any]:
    """The drive and the springs together. All of this force acts on the fluid."""
    radial, normal = constants[_RADIAL_STIFFNESS], constants[_NORMAL_STIFFNESS]
    stretch, offset = displacement[0], displacement[1]
    return elastic_force_scalar(drive * profile[_DRIVE], radial, normal, stretch, offset)


def _in_space(profile: Any, along: Any, outward: Any, normal: Any) -> Any:
    """The x, y and z of a vector that is given along e_φ, e_ρ and e_n."""
    x, y, z = _axis_in_frame(profile, 0), _axis_in_frame(profile, 1), _axis_in_frame(profile, 2)
    return (
        along * x[0] + outward * x[1] + normal * x[2],
        along * y[0] + outward * y[1] + normal * y[2],
        along * z[0] + outward * z[1] + normal * z[2],
    )


def _axis_in_frame(profile: Any, axis: int) -> tuple[Any, Any, Any]:
    """The unit vector along x, y or z, resolved along e_φ, e_ρ and e_n."""
    return profile[_ALONG + axis], profile[_OUTWARD + axis], profile[_NORMAL + axis]


def _nothing_from_wall(_height: Any, _numbers: Any) -> tuple[float, float]:
    return 0.0, 0.0
