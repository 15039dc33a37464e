"""Turn what callers pass into plain numbers and arrays, or say why it cannot be done."""

import difflib
import reprlib
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError

_T = TypeVar("_T")


def shown(value: object) -> str:
    """A short, one-line picture of a value, for messages."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist() if value.size <= 64 else f"array of shape {value.shape}"
    return " ".join(reprlib.repr(value).split())


def reals(name: str, value: Any) -> Reals:
    """`value` as an array of finite floats."""
    try:
        raw = np.asarray(value)
        holds_text = raw.dtype == object and any(isinstance(x, str | None) for x in raw.flat)
        if raw.dtype.kind not in "fiuO" or holds_text:
            raise TypeError
        array = raw.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} = {shown(value)} is not real; give real numbers") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} = {shown(value)} holds NaN or infinity; give finite numbers")
    return array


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


def integer(name: str, value: Any, least: int = 1) -> int:
    number = real(name, value)
    if number != int(number) or number < least:
        raise InputError(f"{name} = {shown(value)} must be a whole number, {least} or more")
    return int(value)


def vectors(name: str, value: Any, length: int = 2) -> Reals:
    """`value` as an array with `length` components on its last axis."""
    array = reals(name, value)
    if array.shape[-1:] != (length,):
        raise InputError(
            f"{name} has shape {array.shape}; put its {length} components on the last axis"
        )
    return array


def vector(name: str, value: Any, length: int = 2) -> Reals:
    array = reals(name, value)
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
