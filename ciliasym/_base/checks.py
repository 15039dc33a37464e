"""Turn what callers pass into plain numbers and arrays, or say why it cannot be done."""

import difflib
import math
import reprlib
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Any, TypeVar

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError, warn
from ciliasym._base.labels import by_component

WIDEST_SPREAD = math.pi / 2  # directions that spread more are all but random

_T = TypeVar("_T")


def shown(value: object) -> str:
    """A short, one-line picture of a value, for messages."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist() if value.size <= 64 else f"array of shape {value.shape}"
    return " ".join(reprlib.repr(value).split())


def reals(name: str, value: Any) -> Reals:
    """`value` as an array of finite floats."""
    array, masked = _floats(name, value)
    if masked:
        raise InputError(
            f"{name} has masked entries, and every entry is needed here; fill them in or leave "
            "them out"
        )
    if not np.isfinite(array).all():
        raise InputError(f"{name} = {shown(value)} holds NaN or infinity; give finite numbers")
    return array


def reals_with_gaps(name: str, value: Any) -> Reals:
    """Measurements as an array of floats, with NaN wherever one is masked or NaN."""
    array, _ = _floats(name, value)
    if np.isinf(array).any():
        raise InputError(f"{name} = {shown(value)} holds infinity; mark a gap with NaN or a mask")
    return array


def _floats(name: str, value: Any) -> tuple[Reals, bool]:
    """`value` as floats with NaN where it is masked, and whether it is masked anywhere."""
    try:
        parts = list(_parts(value))
        _refuse_units(name, parts)
        masked = any(hasattr(part, "_mask") and np.ma.is_masked(part) for part in parts)
        raw = np.asarray(_masks_as_nan(value) if masked else value)
        items = list(raw.flat) if raw.dtype.kind in "Om" else []
        _refuse_units(name, items)
        if raw.dtype.kind not in "fiuO" or any(isinstance(item, str | None) for item in items):
            raise TypeError
        return raw.astype(float, copy=False), masked
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise InputError(f"{name} = {shown(value)} is not real; give real numbers") from None


def _refuse_units(name: str, values: list[object]) -> None:
    if any(map(has_unit, values)):
        raise InputError(
            f"{name} carries a unit, which would be lost; give plain numbers in the model's units "
            'and angles in radians, such as q.m_as("rad") with pint, or t / np.timedelta64(1, "s")'
        )
    # This is no proof, as xarray keeps the attribute through np.deg2rad.
    labels = (str(getattr(value, "attrs", {}).get("units")) for value in values)
    if any(label.startswith(("deg", "°")) for label in labels):
        warn(f"{name} is labelled as degrees, but is taken as radians; convert it and give .values")


def _parts(value: object) -> Iterator[object]:
    """The items of nested lists that are not plain numbers. NumPy drops their masks and units."""
    if not isinstance(value, list | tuple):
        yield value
        return
    for item in value:
        if type(item) not in (float, int, np.float64):
            yield from _parts(item)


def has_unit(value: Any) -> bool:
    """Whether `value` is a time span, or a quantity of pint, astropy, unyt or the like."""
    if type(value) in (float, int, np.ndarray):
        return False
    if hasattr(value, "variable") and hasattr(value, "coords"):  # a DataArray may wrap one
        return has_unit(value.data)
    kinds = (type(getattr(value, name, None)).__name__ for name in ("units", "unit"))
    is_quantity = any(kind.endswith(("Unit", "Quantity")) for kind in kinds)
    return is_quantity or isinstance(value, np.timedelta64 | timedelta)


def _masks_as_nan(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_masks_as_nan(item) for item in value]
    mask = np.ma.getmask(value)
    return np.where(mask, np.nan, np.asarray(value)) if np.any(mask) else value


def real(name: str, value: Any) -> float:
    array = reals(name, value)
    if array.ndim:
        raise InputError(f"{name} = {shown(value)} holds several values; give one number")
    return float(array)


def positive(name: str, value: Any) -> float:
    number = real(name, value)
    if number <= 0:
        raise InputError(f"{name} = {number:g} is not positive; give a number above zero")
    return number


def non_negative(name: str, value: Any) -> float:
    number = real(name, value)
    if number < 0:
        raise InputError(f"{name} = {number:g} is negative; give zero or more")
    return number


class _Radians(float):
    """A large angle whose unit is beyond doubt, or has been queried once already."""


def angle(name: str, value: Any, usual: float = math.tau) -> float:
    """An angle in radians, with a warning if it looks like degrees.

    Keep the result: passed in again, as by `replace`, it raises no second warning.
    """
    return in_radians(real(name, angles(name, value, usual)), usual)


def angles(name: str, value: Any, usual: float = math.tau) -> Reals:
    """An array of angles in radians, with a warning if they look like degrees."""
    array = reals(name, value)
    if not isinstance(value, _Radians) and looks_like_degrees(array, usual):
        largest = array.flat[np.abs(array).argmax()]
        warn(
            f"{name} = {largest:g} is taken as radians, which is {np.degrees(largest):.0f}°; "
            f"if you mean degrees, give np.radians({largest:g})"
        )
    return array


def in_radians(value: float, usual: float = math.tau) -> float:
    """Mark `value` as known to be in radians, so that `angle` takes it without a warning."""
    return _Radians(value) if looks_like_degrees(value, usual) else value


def looks_like_degrees(value: Reals | float, usual: float = math.tau) -> bool:
    """Whether any angle is over twice the largest `usual` one, or over it and a round number."""
    size = np.abs(value)
    return bool(np.any((size > 2 * usual) | ((size > usual) & (size % 0.5 == 0))))


def integer(name: str, value: Any, least: int = 1) -> int:
    number = real(name, value)
    if number != int(number) or number < least:
        raise InputError(f"{name} = {shown(value)} must be a whole number, {least} or more")
    return int(value)


def vectors(name: str, value: Any, length: int = 2) -> Reals:
    """`value` as an array with `length` components on its last axis."""
    array = reals(name, by_component(value))
    if array.shape[-1:] != (length,):
        raise InputError(
            f"{name} has shape {array.shape}; put its {length} components on the last axis"
        )
    return array


def vector(name: str, value: Any, length: int = 2) -> Reals:
    array = reals(name, by_component(value))
    if array.shape != (length,):
        raise InputError(f"{name} = {shown(value)} is not one vector; give {length} numbers")
    return array


def broadcast(**arrays: Reals) -> list[Reals]:
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes of {shapes} do not broadcast; add an axis to one") from None


def grid_shape(name: str, value: Any) -> tuple[int, int]:
    """The two side lengths of an array of cilia."""
    if reals(name, value).shape != (2,):
        raise InputError(f"{name} = {shown(value)} must be two whole numbers, such as (11, 11)")
    return integer(f"{name}[0]", value[0]), integer(f"{name}[1]", value[1])


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} = {shown(value)} is neither True nor False; give one of them")
    return bool(value)


def instance(name: str, value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise InputError(f"{name} is a {type(value).__name__}; give a {kind.__name__}")
    return value


def choice(name: str, value: object, known: Iterable[str]) -> str:
    """`value` if it is one of `known`; otherwise an error that suggests the nearest."""
    options = list(known)
    if isinstance(value, str) and value in options:
        return value
    nearest = difflib.get_close_matches(str(value).lower(), options, n=1)
    guess = f"did you mean {nearest[0]!r}? Choose" if nearest else "choose"
    raise InputError(f"unknown {name} {shown(value)}; {guess} from {', '.join(options)}")
