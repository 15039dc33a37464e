"""The errors that ciliasym raises on purpose."""

from typing import Any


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
    """A bead on springs ran into another, the wall or the axis of its orbit, which ends a run.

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

    run: Any = None


class ValidityWarning(UserWarning):
    """A theory was used outside its range, so its result may be far from the full model's.

    `stability_margin` gives it too, under any theory, for a wave whose margin has no bound.

    Examples
    --------
    >>> import warnings
    >>> crowded = cs.preset("fig2a").replace(size=0.15)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     omega = cs.dispersion(crowded, (1, 0), theory="leading")
    >>> caught[0].category is cs.ValidityWarning
    True
    """
