"""SymPy's functions on complex arrays, with SymPy's values on the branch cuts too.

NumPy and SciPy choose the side of a cut by the sign of a zero, which arithmetic sets by chance.
What they cannot do at all is left to mpmath, a point at a time.
"""

from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
from scipy import special

from ciliasym.derive.emit.support import Array


class NotRealError(ValueError):
    """An operation that only real numbers have met a complex one."""


def real(z: Any) -> Array:
    """For an operation that needs an order, which NumPy would invent for complex numbers."""
    if (np.abs(np.imag(z)) > 0).any():
        raise NotRealError("a comparison, Max, Min, Heaviside or atan2 met a complex number")
    return np.real(z)


def real_or_nan(z: Array) -> Array:
    return np.where(z.imag == 0, z.real, np.nan)[()]


def _twin(name: str, fast: Callable[..., Array]) -> Callable[..., Array]:
    def slow(*numbers: complex) -> complex:
        try:
            with mpmath.workdps(20):
                return complex(getattr(mpmath, name)(*(z if z.imag else z.real for z in numbers)))
        except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
            return np.nan

    def evaluate(*arguments: Any) -> Array:
        # Adding zero turns −0 into +0.
        arrays = np.broadcast_arrays(*(np.asarray(each, complex) + 0j for each in arguments))
        values = np.array(fast(*arrays), complex)
        if (failed := np.isnan(values) & np.isfinite(arrays).all(axis=0)).any():
            values[failed] = list(map(slow, *(each[failed].tolist() for each in arrays)))
        return values[()]

    return evaluate


def _odd(function: Callable[[Array], Array], mirrored: Callable[[Array], Array]) -> Any:
    """An odd function, whose `mirrored` cut takes its values from the opposite one."""
    return lambda z: np.where(mirrored(z), -function(0j - z), function(z))


def _bessel(function: Callable[..., Array]) -> Callable[..., Array]:
    return lambda order, z: np.where(order.imag == 0, function(order.real, z), np.nan)


def _arccos(z: Array) -> Array:
    return np.arccos(np.where((z.imag == 0) & (z.real > 1), z.conj(), z))


def _expint(order: Array, z: Array) -> Array:
    whole = (order == np.floor(order.real)) & (abs(order) < 2**30)
    values = special.expn(np.where(whole, order.real, 0).astype(int), z.real)
    values = np.where(whole & (z.imag == 0), values, np.nan)
    return np.where(order == 1, special.exp1(z), values)


def _of_inverse(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    return lambda z: np.where(z == 0, np.nan, function(1 / z + 0j))


_arcsin, _arctanh = (_odd(each, lambda z: z.real > 0) for each in (np.arcsin, np.arctanh))
_arctan, _arcsinh = (_odd(each, lambda z: z.imag < 0) for each in (np.arctan, np.arcsinh))

sqrt = _twin("sqrt", np.sqrt)
power = _twin("power", np.power)
log = _twin("log", np.log)
asin = _twin("asin", _arcsin)
acos = _twin("acos", _arccos)
atan = _twin("atan", _arctan)
asinh = _twin("asinh", _arcsinh)
acosh = _twin("acosh", np.arccosh)
atanh = _twin("atanh", _arctanh)
acsc = _twin("acsc", _of_inverse(_arcsin))
asec = _twin("asec", _of_inverse(_arccos))
acot = _twin("acot", _of_inverse(_arctan))
acsch = _twin("acsch", _of_inverse(_arcsinh))
asech = _twin("asech", _of_inverse(np.arccosh))
acoth = _twin("acoth", _of_inverse(_arctanh))
floor = _twin("floor", lambda z: np.floor(z.real) + 1j * np.floor(z.imag))
ceiling = _twin("ceil", lambda z: np.ceil(z.real) + 1j * np.ceil(z.imag))
besselj = _twin("besselj", _bessel(special.jv))
bessely = _twin("bessely", _bessel(special.yv))
besseli = _twin("besseli", _bessel(special.iv))
besselk = _twin("besselk", _bessel(special.kv))
loggamma = _twin("loggamma", special.loggamma)
Ei = _twin("ei", lambda z: np.where(z.imag == 0, special.expi(z.real), special.expi(z)))
expint = _twin("expint", _expint)
elliptic_k = _twin("ellipk", lambda m: special.elliprf(0, 1 - m, 1))


def arg(z: Any) -> Array:
    return np.angle(z + 0j)
