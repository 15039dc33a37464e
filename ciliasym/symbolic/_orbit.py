"""An orbit near the circle, from the forms in which a user may give one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from ciliasym._base import checks, limits
from ciliasym._base.errors import InputError
from ciliasym._model.bead.orbit import Orbit
from ciliasym.derive.algebra import by_monomial, multiplied_out
from ciliasym.derive.symbols import WAVE
from ciliasym.symbolic import _symbols as symbols
from ciliasym.symbolic._numbers import exact
from ciliasym.symbolic._symbols import phi

AnyOrbit: TypeAlias = Orbit | sp.Expr | sp.MatrixBase | Sequence[sp.Expr | float] | None

_CIRCLE = sp.ImmutableMatrix([sp.cos(phi), sp.sin(phi), 0])
_FORMS = (
    "give a relative change of the radius, such as e*cos(2*phi), or coordinates in units of the "
    "radius, such as (cos(phi), (1 - e)*sin(phi))"
)
# What an orbit cannot depend on: the results are functions of these.
_VARIABLES = {"x", "y", "z", "z0", "kx", "ky", "qx", "qy", "phibar", "Delta"}
_FARTHEST = 0.5  # from the circle, in radii
_HIGHEST_HARMONIC, _MOST_AMPLITUDES = 16, 12


@dataclass(frozen=True)
class Deviation:
    """An orbit less the circle, as the derivation takes it.

    `column` is a polynomial in exp(±iφ) and in real stand-ins, whose `values` are the user's.
    """

    column: sp.ImmutableMatrix
    values: dict[sp.Symbol, sp.Expr]

    @classmethod
    def of(cls, orbit: AnyOrbit, order: int) -> "Deviation | None":
        """None for the circle. What is no Fourier sum is expanded to `order` in its symbols."""
        if orbit is None:
            return None
        deviation = _less_circle(orbit)
        _require_small(orbit, deviation)
        names: dict[sp.Expr, sp.Symbol] = {}
        column = deviation.applyfunc(lambda entry: _with_stand_ins(entry, order, names))
        limits.require_at_most(
            "the number of the orbit's amplitudes", len(names), _MOST_AMPLITUDES, "give fewer"
        )
        found = cls(column, {name: value for value, name in names.items()})
        return None if column.is_zero_matrix else found

    @property
    def highest(self) -> int:
        """Its highest harmonic."""
        waves = (wave for entry in self.column for wave in by_monomial(entry, [WAVE]))
        return int(max(wave.as_coeff_exponent(WAVE)[1] for wave in waves))


def _less_circle(orbit: AnyOrbit) -> sp.ImmutableMatrix:
    if isinstance(orbit, Orbit):
        terms = (
            sp.ImmutableMatrix([exact("orbit", part) for part in amplitude]) * wave(n * phi)
            for n, amplitudes in orbit.harmonics.items()
            for amplitude, wave in zip(amplitudes, (sp.cos, sp.sin), strict=True)
        )
        return sum(terms, -_CIRCLE)
    listed = isinstance(orbit, list | tuple | sp.Tuple | sp.MatrixBase | np.ndarray)
    entries = list(orbit) if listed else [orbit]  # type: ignore[arg-type]
    if len(entries) not in ((2, 3) if listed else (1,)) or not all(
        isinstance(entry, sp.Expr | int | float) for entry in entries
    ):
        raise InputError(f"orbit = {checks.shown(orbit)} is not an orbit; {_FORMS}")
    given = sp.ImmutableMatrix([exact("orbit", entry) for entry in entries])
    given = given.xreplace({s: phi for s in given.free_symbols if s.name == phi.name})
    if not given.has(phi):
        raise InputError(f"orbit = {checks.shown(orbit)} does not hold the angle phi; {_FORMS}")
    if held := sorted(_VARIABLES & {s.name for s in given.free_symbols}):
        raise InputError(f"orbit holds {held[0]}, which means something else here; rename it")
    if given.has(sp.I) or any(each.has(phi) for each in given.atoms(AppliedUndef)):
        raise InputError(f"orbit is complex, or holds an unknown function of phi; {_FORMS}")
    return sp.ImmutableMatrix([*given, 0][:3]) - _CIRCLE if listed else given[0] * _CIRCLE


def _small_symbols(expression: sp.Basic) -> set[sp.Symbol]:
    return expression.free_symbols - {phi, symbols.radius, symbols.height, symbols.chi}


def _require_small(orbit: AnyOrbit, deviation: sp.ImmutableMatrix) -> None:
    """This is what tells a radius from its change, and a shape from its deviation."""
    rest = deviation.xreplace(dict.fromkeys(_small_symbols(deviation), sp.S.Zero))
    try:
        places = (rest.subs(phi, angle) for angle in np.linspace(0, 2 * np.pi, 37))
        farthest = np.max([np.linalg.norm(np.array(place, float)) for place in places])
    except TypeError:  # a pole, or a length that may have any value
        farthest = np.inf
    if not farthest <= _FARTHEST + 1e-9:
        raise InputError(
            f"orbit = {checks.shown(orbit)} is not within {_FARTHEST} radii of the circle (cos(phi)"
            f", sin(phi)) when its symbols are zero, so no series holds; {_FORMS}, with e small"
        )


def _in_waves(entry: sp.Expr) -> dict[sp.Expr, sp.Expr] | None:
    """The coefficient of each power of exp(iφ), if `entry` is a Fourier sum."""

    def halves(wave: sp.Expr) -> sp.Expr:
        start, turning = sp.expand(wave.args[0]).as_independent(phi, as_Add=True)
        if not (n := turning / phi).is_Number or n % 1:
            return wave
        cos, sin = (WAVE ** int(n) + WAVE ** -int(n)) / 2, (WAVE ** int(n) - WAVE ** -int(n)) / 2
        # sin(start + nφ) and cos(start + nφ) alike.
        return wave.func(start) * cos - sp.I * wave.func(start + sp.pi / 2) * sin

    waves = {wave: halves(wave) for wave in entry.atoms(sp.sin, sp.cos) if wave.has(phi)}
    names = {wave: sp.Dummy() for wave, value in waves.items() if not value.has(phi)}
    skeleton = entry.xreplace(names)
    if skeleton.has(phi) or (names and not skeleton.is_polynomial(*names.values())):
        return None
    return by_monomial(entry.xreplace(waves), [WAVE])


def _expanded(entry: sp.Expr, order: int) -> sp.Expr:
    """The Taylor series in all small symbols together."""
    scale = sp.Dummy()
    scaled = entry.xreplace({s: scale * s for s in _small_symbols(entry)})
    return sum(scaled.diff(scale, k).subs(scale, 0) / sp.factorial(k) for k in range(order + 1))


def _with_stand_ins(entry: sp.Expr, order: int, names: dict[sp.Expr, sp.Symbol]) -> sp.Expr:
    """`entry` in exp(±iφ), with a real symbol for each amplitude. `names` collects those."""
    if (terms := _in_waves(entry)) is None:
        terms = _in_waves(_expanded(entry, order))
    if terms is None or sp.Tuple(*terms.values()).has(sp.nan, sp.zoo):
        raise InputError(
            "orbit is no sum of cos(n*phi) and sin(n*phi) with whole n, nor is its series in its "
            "symbols; give such a sum"
        )
    total = sp.S.Zero
    for wave, amplitude in terms.items():
        n = int(wave.as_coeff_exponent(WAVE)[1])
        limits.require_at_most("a harmonic of the orbit", n, _HIGHEST_HARMONIC, "give lower ones")
        for term in sp.Add.make_args(amplitude):
            fraction, rest = term.as_coeff_Mul(rational=True)
            real, unit = rest.as_independent(sp.I, as_Add=False)
            if real.could_extract_minus_sign():
                real, unit = -real, -unit
            name = 1 if real == 1 else names.setdefault(real, sp.Symbol(f"bend{len(names)}"))
            total += fraction * unit * name * wave
    return multiplied_out(total)
