"""Check that a model's numbers are such that their products and powers stay within a float."""

from ciliasym._base import checks, limits
from ciliasym._base.errors import InputError

_SMALLEST, _LARGEST = 1e-30, 1e30
_LARGEST_ANGLE = 10**9


def magnitude(name: str, value: object) -> float:
    """`value` as a positive number that is neither too small nor too large to compute with."""
    number = checks.positive(name, value)
    if not _SMALLEST <= number <= _LARGEST:
        raise InputError(
            f"{name} = {number:g} is too {'small' if number < 1 else 'large'} to compute with; "
            f"choose units in which it lies between {_SMALLEST:g} and {_LARGEST:g}"
        )
    return number


def bounded_angle(name: str, value: object) -> float:
    """`value` as an angle small enough that round-off leaves its direction clear."""
    size = abs(checks.real(name, value))
    limits.require_at_most(f"the size of {name}", size, _LARGEST_ANGLE, "subtract whole turns")
    return checks.angle(name, value)


def checked_stiffness(name: str, value: object) -> float | tuple[float, float] | None:
    """`value` as None, one stiffness, or a radial and a normal one."""
    if value is None:
        return None
    given = checks.reals(name, value)
    if given.shape == (2,):
        return magnitude(f"radial {name}", given[0]), magnitude(f"normal {name}", given[1])
    if given.ndim:
        raise InputError(
            f"{name} = {checks.shown(value)} is neither one number nor two; give a force per "
            "length, or (radial, normal)"
        )
    return magnitude(name, given)
