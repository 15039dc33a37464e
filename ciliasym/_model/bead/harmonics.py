"""Tables of cosine and sine amplitudes, keyed by harmonic number."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Complexes
from ciliasym._base.errors import InputError
from ciliasym._model.series import Series

_LARGEST = 10**15


class Harmonics(Mapping[int, Any]):
    """An immutable {n: (cos, sin)}, where each amplitude has the shape `components`."""

    def __init__(self, name: str, table: object, components: tuple[int, ...] = ()) -> None:
        example = "{1: ((1, 0, 0), (0, 1, 0))}" if components else "{2: (0.5, 0.5)}"
        if not isinstance(table, Mapping):
            raise InputError(f"{name} = {checks.shown(table)} is not a table; write {example}")
        entries = {}
        for key, value in table.items():
            n = checks.integer(f"{name} harmonic", key)
            limits.require_at_most(
                f"the {name} harmonic", n, limits.HARMONIC_ORDER, "drop the highest harmonics"
            )
            amplitudes = checks.reals(f"{name}[{n}]", value)
            if amplitudes.shape != (2, *components):
                raise InputError(
                    f"{name}[{n}] = {checks.shown(value)} is not a (cos, sin) pair; write {example}"
                )
            largest = float(np.abs(amplitudes).max())
            limits.require_at_most(f"the size of {name}[{n}]", largest, _LARGEST, "scale it down")
            entries[n] = tuple(tuple(x) if components else x for x in amplitudes.tolist())
        self._entries = dict(sorted(entries.items()))
        self._components = components

    def coefficients(self) -> Complexes:
        """cos − i sin for n = 0 up to the highest harmonic, as a `Series` takes them."""
        result = np.zeros((max(self, default=0) + 1, *self._components), complex)
        for n, (cos, sin) in self.items():
            result[n] = np.array(cos) - 1j * np.array(sin)
        return result

    def __getitem__(self, n: int) -> Any:
        return self._entries[n]

    def __iter__(self) -> Iterator[int]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        return hash(tuple(self._entries.items()))

    def __repr__(self) -> str:
        return repr(self._entries)


def profile(harmonics: Mapping[int, Any], scale: float) -> Series:
    """scale · (1 + the harmonics)."""
    assert isinstance(harmonics, Harmonics)
    coefficients = harmonics.coefficients()
    coefficients[0] = 1
    return Series(scale * coefficients)


def formula(scale: float, harmonics: Mapping[int, Any]) -> str:
    """`profile` as text."""
    terms = "".join(
        f" {'+' if amplitude > 0 else '−'} {abs(amplitude):.4g} {name} {n if n > 1 else ''}φ"
        for n, amplitudes in harmonics.items()
        for name, amplitude in zip(("cos", "sin"), amplitudes, strict=True)
        if amplitude
    )
    return f"{scale:.4g} (1{terms})" if terms else f"{scale:.4g}"
