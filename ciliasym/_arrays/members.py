"""How the cilia of an array differ: in their beat, in the way they face and in their strength."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._arrays.seeds import seed_of, stream
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.errors import InputError
from ciliasym._base.labels import by_site
from ciliasym._model.stroke.kind import AnyCilium, checked_cilia, checked_cilium

_MOST_DISORDER = 10
_MOST_BEATS = 5_000


class Members(NamedTuple):
    cilia: tuple[AnyCilium, ...]  # the distinct ones
    kinds: Integers  # which of them each cilium is
    turn: Reals
    strength: Reals


def checked_members(
    cilium: Any,
    roots: Reals,
    positions: Any = None,
    *,
    turn: ArrayLike | None = None,
    polarity_disorder: float = 0.0,
    strength: ArrayLike | None = None,
    disorder: float = 0.0,
    rng: Any = 0,
) -> Members:
    """`cilium` is one for all, or a sequence with one for each.

    `positions` is what the caller gave as `roots`, with any labels.
    """
    shape = roots.shape[:-1]
    turn, strength = (by_site(each, roots, positions) for each in (turn, strength))
    seed = seed_of(rng) if strength is None or polarity_disorder else 0
    factors = _strengths(shape, strength, disorder, seed)
    return Members(*_distinct(cilium, shape), _turns(shape, turn, polarity_disorder, seed), factors)


def by_kind(
    function: Callable[..., Reals], firsts: Sequence[Any], kinds: Integers, *arrays: Reals
) -> Reals:
    """`function(firsts[kind], *parts)` on the cilia of each kind, put back in their places.

    The first of `arrays` has the shape of `kinds`, after any axes of time. Others may have more.
    """
    shape = arrays[0].shape
    flat = np.broadcast_to(kinds, shape).ravel()
    order = np.argsort(flat, kind="stable")
    edges = np.cumsum(np.bincount(flat, minlength=len(firsts)))[:-1]
    rows = (each.reshape(len(flat), *each.shape[len(shape) :])[order] for each in arrays)
    parts = np.concatenate(list(map(function, firsts, *(np.split(each, edges) for each in rows))))
    values = np.empty_like(parts)
    values[order] = parts
    return values.reshape(*shape, *values.shape[1:])


def _distinct(cilium: Any, shape: tuple[int, ...]) -> tuple[tuple[AnyCilium, ...], Integers]:
    if isinstance(cilium, str) or not isinstance(cilium, Sequence | np.ndarray):
        return (checked_cilium("cilium", cilium),), np.broadcast_to(0, shape)
    if (len(cilium),) != shape:
        raise InputError(
            f"there are {len(cilium):,} cilia for {shape[0]:,} positions; give one cilium for all "
            "of them, or one for each"
        )
    numbers: dict[AnyCilium, int] = {}
    cilia = checked_cilia("cilium", list(cilium))
    kinds = [numbers.setdefault(each, len(numbers)) for each in cilia]
    fix = "let cilia share beats, and vary their strength and turn instead"
    limits.require_at_most("the number of distinct cilia", len(numbers), _MOST_BEATS, fix)
    return tuple(numbers), np.array(kinds)


def _turns(shape: tuple[int, ...], turn: ArrayLike | None, disorder: float, seed: int) -> Reals:
    """The given turns, plus normal ones of standard deviation `disorder`."""
    spread = checks.angle("polarity_disorder", disorder, checks.WIDEST_SPREAD)
    checks.non_negative("polarity_disorder", spread)
    turns = _for_each("turn", "angle", checks.angles("turn", 0 if turn is None else turn), shape)
    if not spread:
        return turns
    turns = turns + stream(seed, "polarity").normal(0, spread, shape)
    return turns - 2 * np.pi * np.rint(turns / (2 * np.pi))


def _strengths(
    shape: tuple[int, ...], strength: ArrayLike | None, disorder: float, seed: int
) -> Reals:
    """The given factors, or log-normal ones of mean 1 and standard deviation `disorder`."""
    spread = checks.non_negative("disorder", disorder)
    limits.require_at_most("disorder", spread, _MOST_DISORDER, "give strength instead")
    if strength is None:
        variance = np.log1p(spread**2)
        return stream(seed, "disorder").lognormal(-variance / 2, np.sqrt(variance), shape)
    if spread:
        raise InputError(
            f"both strength and disorder = {spread:g} set the driving strengths; give one of them"
        )
    factors = _for_each("strength", "factor", checks.reals("strength", strength), shape)
    checks.positive("the least strength", factors.min())
    return factors


def _for_each(name: str, what: str, values: Reals, shape: tuple[int, ...]) -> Reals:
    if values.shape not in ((), shape):
        raise InputError(
            f"{name} has shape {values.shape}; give one {what} for each cilium, in shape {shape}"
        )
    return np.broadcast_to(values.copy(), shape)
