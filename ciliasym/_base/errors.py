"""The errors that ciliasym raises on purpose, and its warnings."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray as xr

# A warning never points at a line of these modules, but at the user's line that called them.
_INNER_MODULES = ("ciliasym", "dataclasses", "contextlib", "functools")
# Within `validity_warnings`: the texts gathered so far, and the warning filters on entry.
_gathering: ContextVar[tuple[list[str], object] | None] = ContextVar("gathering", default=None)


class InputError(ValueError):
    """An argument or a file is not usable. The message gives the value, why, and the fix.

    Examples
    --------
    >>> try:
    ...     cs.Lattice.square(-1)
    ... except cs.InputError as error:
    ...     print(error)
    spacing ...
    """


class LimitError(InputError):
    """A request is past a stated size limit.

    Examples
    --------
    >>> try:
    ...     cs.stability(cs.preset("fig2a"), theory="leading", shape=(1000, 1000))
    ... except cs.LimitError as error:
    ...     print(error)
    the ... past the limit of 65,536; ...
    """


class FormatError(InputError):
    """A stored file is damaged, foreign, or of a newer format.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("notes.nc").write_text("This is no result.")
    >>> try:
    ...     cs.load("notes.nc")
    ... except cs.FormatError as error:
    ...     print("error:", error)
    error: ...notes.nc is not a NetCDF file; ...
    """


class ConvergenceError(RuntimeError):
    """A calculation did not reach its tolerance, so it has no result to give.

    Examples
    --------
    >>> needle = cs.preset("fig2a").replace(orbit=cs.Orbit.ellipse(0.02), neighbours=1)
    >>> try:
    ...     cs.dispersion(needle, (1, 0), theory="averaged")
    ... except cs.ConvergenceError as error:
    ...     print(error)
    the beat average needs more than ...
    """


class ContactError(ConvergenceError):
    """A bead ran into another cilium, a boundary or the axis of its orbit, which ends a run.

    Attributes
    ----------
    run : xarray.Dataset or None
        The frames before the contact, if `simulate` raised it.

    Examples
    --------
    >>> soft = cs.Cilium(radius=0.4, height=0.5, size=0.1, stiffness=0.02)
    >>> try:
    ...     cs.simulate(cs.FiniteArray(soft, [(0, 0), (0, 0.2)]), [0, 0.5], beats=100)
    ... except cs.ContactError as error:
    ...     print(error)
    bead...
    """

    run: "xr.Dataset | None" = None


class ValidityWarning(UserWarning):
    """A theory was used outside its range, so its result may be far from the full model's.

    `stability_margin` gives it too, under any theory, for a wave whose margin has no bound. So does
    all that solves the forces of filaments that cross.

    Examples
    --------
    >>> import warnings
    >>> crowded = cs.preset("fig2a").replace(size=0.15)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     omega = cs.dispersion(crowded, (1, 0), theory="leading")
    >>> caught[0].category is cs.ValidityWarning
    True
    """


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn, and point at the line outside this package that led here."""
    if issubclass(category, ValidityWarning) and (gathering := _gathering.get()):
        texts, filters = gathering
        texts.append(message)
        # Other filters mean that a user's function has entered `catch_warnings` to see it too.
        if warnings.filters is filters:
            return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in _INNER_MODULES:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def validity_warnings() -> Iterator[list[str]]:
    """Gather this thread's `ValidityWarning` texts in a list, so that a study can give just one.

    All threads share the filters of `warnings`, so `warn` gathers a text before it reaches them.
    """
    texts: list[str] = []
    token = _gathering.set((texts, warnings.filters))
    try:
        yield texts
    finally:
        _gathering.reset(token)


@contextmanager
def each_warning_once(given: set[str] | None = None) -> Iterator[None]:
    """Give each distinct `ValidityWarning` once, at the end, unless it is among those `given`."""
    given = set() if given is None else given
    with validity_warnings() as texts:
        yield
    for text in texts:
        if text not in given:
            given.add(text)
            warn(text, ValidityWarning)
