"""A user's tensor to eleven digits, however it is written.

The error is that of the worst entry, over the largest entry. Each place is tried in double
precision, then in double-double, then in long decimals, until the bound on its round-off is small
enough.
"""

import random
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ciliasym.derive.emit.support import Array
from ciliasym.derive.rounding.arithmetic import DOUBLE_DOUBLES, FLOATS, Decimals, Floats
from ciliasym.derive.rounding.bounds import Calculation
from ciliasym.derive.rounding.search import Region, distance, exceeds_one

TOLERANCE = 1e-11  # on the bound, which is seldom less than ten times the error
_NEGLIGIBLE = 1e-100  # of a free Stokeslet: a flow that is weaker needs no digits
_BLOCK, _SLOW_BLOCK = 4096, 256
_DECIMALS = [Decimals(digits) for digits in (57, 300, 1200)]
_BEYOND = 1e24  # how far past the formula's own numbers its lengths are searched


class Tensors(NamedTuple):
    values: Array  # (..., 3, 3), cut short with NaN where the formula has no value
    doubt: float  # the share by which they hang on how the formula's own floats were rounded


class Guard:
    """Knows where the `tensor` in the variables `place` loses digits, and evaluates it there."""

    def __init__(self, place: tuple[sp.Symbol, ...], tensor: sp.Matrix, bounded: bool) -> None:
        self._place, self._tensor, self._bounded = place, tensor, bounded
        self._meant = {number: _as_meant(number) for number in tensor.atoms(sp.Float)}
        self._calculation = self._with_constants(self._meant)
        self._loses = lru_cache(maxsize=4096)(self._search)

    def is_needed(self, x: Array, y: Array, z: Array, z0: Array) -> bool:
        """Whether the formula as it is written may lose digits at these places."""
        if not self._loses_somewhere or not np.broadcast(x, y, z, z0).size:
            return False
        apart, heights = np.asarray(distance(x, y, z, z0)), np.append(z, z0)
        sizes, nearest = np.abs(heights), apart.min(where=apart > 0, initial=np.inf)
        if not 0 < nearest < np.inf or not np.isfinite(apart.max()):
            return True
        region = Region(nearest, apart.max(), sizes.min(), sizes.max(), bool(heights.min() < 0))
        return self._loses(region.widened(), _NEGLIGIBLE)

    def is_needed_for_rates(self, nearest: float, highest: float) -> bool:
        """The same for an array, to whose rates only errors beside a free Stokeslet matter."""
        region = Region(nearest, 1e9 * nearest, 0, highest, not self._bounded)
        return self._loses(region.widened(), 1.0)

    def tensors(self, *place: Array) -> Tensors:
        spread = np.broadcast_arrays(*place)
        places = np.reshape(spread, (4, -1)).astype(float)
        floors = self._floors(places, _NEGLIGIBLE)
        values, losses = _evaluated(self._calculation, FLOATS, places, floors)
        has_value = (distance(*places) > 0) | np.isfinite(values).all(axis=0)
        lossy = np.flatnonzero(~(losses <= 1) & has_value & np.isfinite(places).all(axis=0))
        values[:, lossy], left = _evaluated(
            self._calculation, DOUBLE_DOUBLES, places[:, lossy], floors[lossy]
        )
        stubborn = lossy[~(left <= 1)]
        values[:, stubborn] = np.nan
        for start in range(0, len(stubborn), _SLOW_BLOCK):
            some = stubborn[start : start + _SLOW_BLOCK]
            values[:, some] = _exactly(self._calculation, places[:, some], floors[some])
            if not np.isfinite(values[:, some]).all():
                break
        doubt = 0.0
        if len(lossy) and self._nudged:
            worst = lossy[[np.argmax(losses[lossy])]]
            change = _exactly(self._nudged, places[:, worst], floors[worst]) - values[:, worst]
            doubt = np.abs(change).max() / max(np.abs(values[:, worst]).max(), *floors[worst])
        return Tensors(values.T.reshape(*spread[0].shape, 3, 3), doubt)

    @cached_property
    def _loses_somewhere(self) -> bool:
        sizes = [max(abs(n), 1 / abs(n)) for n in self._tensor.atoms(sp.Number) if n]
        widest = _BEYOND * float(min(max(sizes, default=1), 1e100))
        everywhere = Region(1 / widest, widest, 1 / widest, widest, not self._bounded)
        return self._search(everywhere, _NEGLIGIBLE)

    @cached_property
    def _nudged(self) -> Calculation | None:
        """The formula with its floats rounded another way, if any of them is no plain number."""
        rng, constants = random.Random(0), dict(self._meant)
        for number in sorted(self._meant):
            if constants[number] is None:
                nudge = sp.Rational(rng.choice([-1, 1]) * rng.uniform(1, 3)) / 2**number._prec
                constants[number] = sp.Rational(number) * (1 + nudge)
        return self._with_constants(constants) if constants != self._meant else None

    def _with_constants(self, constants: dict[sp.Float, Any]) -> Calculation:
        exact = {old: sp.Rational(old) if new is None else new for old, new in constants.items()}
        return Calculation(self._place, list(self._tensor.xreplace(exact)))

    def _search(self, region: Region, share: float) -> bool:
        def loss(*place: Array) -> Array:
            places = np.array(place)
            values, losses = _evaluated(
                self._calculation, FLOATS, places, self._floors(places, share)
            )
            # A value that is not finite shows itself when it comes.
            return np.where(np.isfinite(values).all(axis=0), np.nan_to_num(losses, nan=2), 0)

        with np.errstate(all="ignore"):
            return exceeds_one(loss, region)

    def _floors(self, places: Array, share: float) -> Array:
        """The size against which a smaller G is judged. On the wall itself, G may be just zero."""
        apart, on_wall = distance(*places), self._bounded & (places[2:] == 0).any(axis=0)
        return np.where(apart > 0, np.where(on_wall, 1.0, share) / (8 * np.pi * apart), 1e-300)


def _evaluated(
    calculation: Calculation, arithmetic: Floats, places: Array, floors: Array
) -> tuple[Array, Array]:
    """The entries, (9, N), and the bound on their error in units of the tolerance."""
    values, errors = np.empty((2, 9, len(floors)))
    for start in range(0, len(floors), _BLOCK):
        some = slice(start, start + _BLOCK)
        for n, entry in enumerate(calculation(arithmetic, *places[:, some])):
            values[n, some], errors[n, some] = arithmetic.rough(entry.value), entry.error
    return values, errors.max(axis=0) / (TOLERANCE * np.maximum(np.abs(values).max(axis=0), floors))


def _exactly(calculation: Calculation, places: Array, floors: Array) -> Array:
    """The entries, (9, N), with NaN where no precision settles them."""
    values, left = np.full((9, len(floors)), np.nan), np.arange(len(floors))
    for arithmetic in _DECIMALS:
        before = values.copy()
        values[:, left], losses = _evaluated(calculation, arithmetic, places[:, left], floors[left])
        left = left[~(losses <= 1)]
    # Exactly on the edge of a condition the bound never shrinks, though the value is right.
    values[:, left] = np.where(values == before, values, np.nan)[:, left]
    return values


def _as_meant(number: sp.Float) -> sp.Rational | None:
    """The plain fraction that a float stands for, such as 3/10⁸ for 3·1e-8, if there is one.

    SymPy multiplies floats as it builds a formula, so terms that should cancel no longer quite do.
    """
    exact = sp.Rational(number)
    if not exact:
        return exact
    decade = sp.Integer(10) ** int(sp.floor(sp.log(abs(number), 10).evalf()))
    plain = (exact / decade).limit_denominator(10**5) * decade
    return plain if abs(plain / exact - 1) * 2**number._prec < 8 else None
