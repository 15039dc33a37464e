"""The Green's function of a fluid that was derived from its boundary conditions.

It is Blake's tensor plus a *reflection*, which the derivation gives for each Fourier mode.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from importlib import import_module
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.digest import short_digest
from ciliasym._base.errors import InputError
from ciliasym._base.windows import Step
from ciliasym._model.fluid.green import Green, MobilityFormula, module_digest
from ciliasym._model.fluid.hankel import HankelTable
from ciliasym.generated import modes
from ciliasym.generated.fluids import FROM_CONDITIONS

_ALMOST_ZERO = 1e-20  # q times the far length: it gives the limit q → 0, and overflows nothing
_SHARPNESS = 32.0  # of the step that takes the reflection's part in an Ewald split
_FARTHEST_BEAD = 1e6  # radii above a floor, beyond which the floor is out of its reach


@dataclass(frozen=True)
class ConditionGreen(Green):
    """Its `own_parameters` begin with the depth, if it has a ceiling.

    A user's `conditions` are derived in this process. Without any, the name finds generated code.
    """

    ends: str = "open"
    conditions: str = ""

    @property
    def bounded(self) -> bool:
        return True

    @property
    def depth(self) -> float:
        return self.own_parameters[0] if self.formulas().HAS_CEILING else np.inf

    @property
    def no_slip_floor(self) -> bool:
        return self.formulas().NO_SLIP_FLOOR

    @property
    def fingerprint(self) -> str:
        if self.conditions:
            return short_digest(self.conditions.encode())
        return module_digest(self.formulas())

    def formulas(self, module: str = "") -> Any:
        return _derived(self.conditions) if self.conditions else _generated(self.name)

    def closed_forms(self, module: str, user: str) -> Any:
        raise InputError(
            f"{user} needs the images of the fluid, and the flow of {self.name} has no closed form "
            "in real space; do without it (theories 'averaged' and 'exact' take any fluid)"
        )

    def flow(self, x: Reals, y: Reals, z: Reals, z0: Reals, *force: Reals) -> Reals:
        forces = np.stack(np.broadcast_arrays(*force), axis=-1)
        return np.einsum("...ij,...j->...i", self.tensor(x, y, z, z0), forces)

    def factors(
        self,
        q: Any,
        z: Any,
        z0: Any,
        *direction: Any,
        evaluate: Callable[..., Reals] = operator.call,
    ) -> tuple[Reals, Reals]:
        """U(z)·C and U(z0), with the modes that keep their digits at each wavenumber."""
        formulas, depth = self.formulas(), self.depth
        target, source = self.radii or (0.0, 0.0)

        def of_modes(flows: Callable[..., Reals], amplitudes: Any, q: Reals, *last: float) -> Any:
            left = flows(q, z, target, *last) @ evaluate(
                amplitudes, q, *self.own_parameters, *direction
            )
            return left, flows(q, z0, source, *last)

        if np.isinf(depth):
            return of_modes(modes.floor_modes, formulas.floor_amplitudes, q)
        long = partial(of_modes, modes.long_modes, formulas.long_amplitudes)
        short = partial(of_modes, modes.short_modes, formulas.short_amplitudes)
        is_long = (q * depth < 1)[..., None, None]
        if is_long.all() or not is_long.any():
            return long(q) if is_long.all() else short(q, depth)
        both = zip(
            long(np.minimum(q, 1 / depth)), short(np.maximum(q, 1 / depth), depth), strict=True
        )
        left, right = (np.where(is_long, *each) for each in both)
        return left, right

    @property
    def has_floor_image(self) -> bool:
        """Whether the reflection may be singular at the force's image in the floor."""
        return not self.no_slip_floor or bool(np.isinf(self.depth))


@dataclass(frozen=True)
class ModalGreen(ConditionGreen):
    """That of boundaries which are the same in every direction along them."""

    rounding = 1e-12
    least_widths = 6.0

    @property
    def closed_form(self) -> Green:
        return Green("Wall", self.radii)

    @property
    def decay(self) -> int:
        return self.formulas().DECAY

    @property
    def summable(self) -> bool:
        return self.decay > 1

    @property
    def far_length(self) -> float:
        formulas, numbers = self.formulas(), self.own_parameters
        return float(formulas.far_length(*numbers) if numbers else formulas.FAR_LENGTH)

    def tensor(self, x: Reals, y: Reals, z: Reals, z0: Reals) -> Reals:
        scalars = self.reflection(np.hypot(x, y), z, z0)
        return self.closed_form.tensor(x, y, z, z0) + modes.tensor(x, y, *scalars)

    def coupling(self, x: Reals, y: Reals, z: Reals, z0: Reals, *vectors: Reals) -> Reals:
        reflected = modes.coupling(x, y, *self.reflection(np.sqrt(x * x + y * y), z, z0), *vectors)
        return self.closed_form.coupling(x, y, z, z0, *vectors) + reflected

    @property
    def reflection(self) -> HankelTable:
        """The five scalars of G less Blake's tensor, as a function of (ρ, z, z0)."""
        return _table(replace(self, ends="open"), 0.0)

    def self_mobility(self, z: Reals | float) -> tuple[Reals, Reals]:
        own, heights = self.closed_form.self_mobility(z), np.asarray(z)
        level, *_, vertical = self.reflection(np.zeros(()), heights, heights)
        return own[0] + level, own[1] + vertical

    def friction(self, bulk: Reals, viscosity: float, z: Reals, rise: Reals) -> Reals:
        return modes.friction(bulk, viscosity, *self.point_forces.self_mobility(z), rise)

    def mobility_formula(self, thickness: float) -> tuple[MobilityFormula, tuple[float, ...]]:
        return _interpolated_mobility, _mobility_series(self, thickness)

    def smooth(self, x: Reals, y: Reals, z: Reals, z0: Reals, xi: float) -> Reals:
        scalars = _table(replace(self, ends="open"), xi)(np.hypot(x, y), z, z0)
        return self.closed_form.smooth(x, y, z, z0, xi) + modes.tensor(x, y, *scalars)

    def smooth_fourier(
        self, qx: ArrayLike, qy: ArrayLike, z: ArrayLike, z0: ArrayLike, xi: float
    ) -> Complexes:
        share = 1 - self._low_pass(xi)(np.hypot(qx, qy))
        entries = self.reflected_entries(np.hypot(qx, qy), z, z0)
        reflected = modes.in_plane(qx, qy, *(share * each for each in entries))
        return self.closed_form.smooth_fourier(qx, qy, z, z0, xi) + reflected

    def reflected_entries(self, q: Reals, z: ArrayLike, z0: ArrayLike) -> tuple[Reals, ...]:
        """The reflection's transform for q along x. At q = 0 it is the flow that the ends allow."""
        left, right = self.factors(np.maximum(q, _ALMOST_ZERO / (self.far_length or 1)), z, z0)
        g = left @ right.swapaxes(-1, -2)
        # A long wave along its own direction carries no flux, and one across it has no pressure.
        across = np.where((q == 0) & (self.ends == "closed"), g[..., 0, 0], g[..., 1, 1])
        return g[..., 0, 0], g[..., 0, 2], across, g[..., 2, 0], g[..., 2, 2]

    def dipole_strength(self, z: Reals) -> Reals:
        """The transform's limit at q = 0 along q, less that across it, at z0 = z."""
        along, _, across, *_ = replace(self, ends="open").reflected_entries(np.zeros(()), z, z)
        return along - across

    def sheet_flow(self, z: Reals) -> tuple[Reals, Reals, Reals]:
        formula = getattr(self.formulas(), f"{self.ends}_ends")
        return formula(z, self.radii[1] if self.radii else 0.0, *self.own_parameters)

    @property
    def conductance(self) -> float | None:
        formula = getattr(self.formulas(), "conductance", None)
        return formula and float(formula(*self.own_parameters))

    def _low_pass(self, xi: float) -> Step:
        """It is flat at q = 0, so what it takes away is gone within `least_widths`/ξ."""
        return Step(0.0, 2 * self.least_widths * xi, _SHARPNESS)


@lru_cache(maxsize=16)
def _table(green: ModalGreen, xi: float) -> HankelTable:
    """That of the reflection, or with ξ, that of its smooth part."""
    low_pass = green._low_pass(xi) if xi else None
    return HankelTable(
        green.factors, green.depth, green.has_floor_image, green.far_length, low_pass
    )


@cache
def _generated(name: str) -> Any:
    module = import_module(f"ciliasym.generated.fluids.{FROM_CONDITIONS[name]}")
    module_digest(module)  # of the text that is loaded, even if the file is then rewritten
    return module


@lru_cache(maxsize=64)
def _derived(conditions: str) -> Any:
    from ciliasym.derive import boundaries

    return boundaries.module_of(conditions)


def _mobility_series(green: ModalGreen, thickness: float) -> tuple[float, ...]:
    """The numbers for `_interpolated_mobility`, at every height that such a bead can reach."""
    inverse_depth = 1 / green.depth
    heights = np.array(
        [thickness / 2, min(green.depth - thickness / 2, _FARTHEST_BEAD * thickness)]
    )
    low, high = np.log(heights / (1 - heights * inverse_depth))
    count = 16 + int(5 * (high - low))
    z = 1 / (np.exp(-(low + high + (high - low) * chebyshev.chebpts1(count)) / 2) + inverse_depth)
    values = np.transpose(green.self_mobility(z)) * (z * (1 - z * inverse_depth))[:, None]
    series = chebyshev.chebfit(chebyshev.chebpts1(count), values, count - 1)
    return inverse_depth, *heights, low, high, *series.ravel()


def _interpolated_mobility(z: Any, numbers: Any) -> Any:
    """A bead's own mobility, as a Chebyshev series in the logarithm of its two clearances."""
    z = np.minimum(np.maximum(z, numbers[1]), numbers[2])
    room = 1 - z * numbers[0]
    t = (2 * np.log(z / room) - numbers[3] - numbers[4]) / (numbers[4] - numbers[3])
    before, term, parallel, normal = t, 1 + 0 * t, 0 * t, 0 * t
    for n in range(5, len(numbers), 2):
        parallel, normal = parallel + numbers[n] * term, normal + numbers[n + 1] * term
        before, term = term, 2 * t * term - before
    return parallel / (z * room), normal / (z * room)
