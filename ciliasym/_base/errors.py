"""The errors that ciliasym raises on purpose."""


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


class ValidityWarning(UserWarning):
    """A theory was used outside its range, so its result may be far from the full model's.

    Examples
    --------
    >>> import warnings
    >>> crowded = cs.preset("fig2a").replace(size=0.15)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     omega = cs.dispersion(crowded, (1, 0), theory="leading")
    >>> caught[0].category is cs.ValidityWarning
    True
    """
