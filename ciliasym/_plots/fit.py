"""Pictures of a fit beside the track that it came from."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ciliasym._base import checks
from ciliasym._fit.bead.result import Fit
from ciliasym._model.bead.cilium import bead_of
from ciliasym._plots import canvas
from ciliasym.generated.beat import friction_scale, orbit_frame

_TURN = np.linspace(0, 2 * np.pi, 361)
_QUARTERS = np.pi / 2 * np.arange(5), ["0", "π/2", "π", "3π/2", "2π"]


def plot_fit(
    fit: Fit,
    *,
    ax: Axes | None = None,
    view: str = "orbit",
    length_unit: str = "",
    time_unit: str = "",
) -> Axes:
    """Draw a fitted cilium over the track that it came from.

    Parameters
    ----------
    fit : Fit
        The result of `fit`.
    ax : matplotlib Axes, optional
        Where to draw. By default, a new figure.
    view : {"orbit", "beat", "force", "residual"}
        The orbit in its own plane, each coordinate against the phase, the force profile, or the
        distance of each sample from the fit.
    length_unit, time_unit : str
        Labels for the axes. By default, the units of the fitted cilium.

    Returns
    -------
    matplotlib Axes

    Raises
    ------
    InputError
        If the view is not one of these.

    Examples
    --------
    >>> angle = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    >>> track = np.column_stack([4 * np.cos(angle), 10 + 4 * np.sin(angle)])
    >>> result = cs.fit(angle, track, size=0.5, plane="xz", period=2 * np.pi)
    >>> cs.plot_fit(result, length_unit="µm").get_xlabel()
    'along c (µm)'
    """
    checks.instance("fit", fit, Fit)
    draw = _VIEWS[checks.choice("view", view, _VIEWS)]
    ax = canvas.axes(ax)
    if units := fit.cilium.units:
        length_unit, time_unit = length_unit or units.length, time_unit or units.time
    draw(fit, ax, *(canvas.plain(unit or "track units") for unit in (length_unit, time_unit)))
    return ax


def fit_figure(fit: Fit, title: str, length_unit: str, time_unit: str) -> Figure:
    """A figure with all four views of `plot_fit`."""
    figure = canvas.new_figure((10.5, 8))
    for ax, view in zip(figure.subplots(2, 2).flat, _VIEWS, strict=True):
        plot_fit(fit, ax=ax, view=view, length_unit=length_unit, time_unit=time_unit)
    canvas.set_title(figure, title)
    return figure


def _orbit(fit: Fit, ax: Axes, length: str, _time: str) -> None:
    cilium = fit.cilium
    plane = orbit_frame(cilium.theta, cilium.chi)[:2].T
    samples, curve = (
        (points - (0, 0, cilium.height)) @ plane
        for points in (fit.positions[fit.used], cilium.position(_TURN))
    )
    phases = fit.phases[fit.used] % (2 * np.pi)
    x, y = samples.T
    dots = ax.scatter(x, y, c=phases, s=14, lw=0.2, ec="grey", **canvas.phase_style())
    ax.plot(*curve.T, color="black", lw=1.2)
    canvas.phase_bar(ax, dots)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xlabel=f"along c ({length})", ylabel=f"along u ({length})")
    canvas.set_title(ax, "Orbit, in its own plane")


def _beat(fit: Fit, ax: Axes, length: str, _time: str) -> None:
    centre = (0, 0, fit.cilium.height)
    curve = fit.cilium.position(fit.cilium.angle(_TURN)) - centre
    samples = fit.positions[fit.used] - centre
    for axis, name in enumerate("xyz"):
        colour = f"C{axis}"
        ax.plot(
            fit.phases[fit.used] % (2 * np.pi), samples[:, axis], ".", c=colour, ms=3, alpha=0.5
        )
        ax.plot(_TURN, curve[:, axis], color=colour, lw=1.2, label=name)
    ax.legend(ncols=3, frameon=False)
    ax.margins(x=0, y=0.15)
    ax.set_xticks(*_QUARTERS)
    ax.set(xlabel=canvas.PHASE_LABEL, ylabel=f"from the orbit's centre ({length})")
    canvas.set_title(ax, "All beats, folded onto one")


def _force(fit: Fit, ax: Axes, _length: str, _time: str) -> None:
    cilium = fit.cilium
    ax.plot(_TURN, bead_of(cilium).force(_TURN) / cilium.force_scale, label="force / $f_0$, fitted")
    friction = bead_of(cilium).friction(_TURN) / friction_scale(cilium.viscosity, cilium.size)
    ax.plot(_TURN, friction, "--", label=r"friction / $\zeta_0$, given")
    ax.legend(frameon=False)
    ax.set_xticks(*_QUARTERS)
    ax.set(
        xlabel="angle φ (rad)", ylabel="relative to its scale", xlim=(0, 2 * np.pi), ylim=(0, None)
    )
    canvas.set_title(ax, f"Force profile, f₀ = {cilium.force_scale:.4g}")


def _residual(fit: Fit, ax: Axes, length: str, time: str) -> None:
    fitted = fit.cilium.position(fit.cilium.angle(fit.phases))
    distances = np.linalg.norm(fit.positions - fitted, axis=1)
    ax.plot(fit.times[fit.used], distances[fit.used], ".", ms=3)
    if not fit.used.all():
        ax.plot(fit.times[~fit.used], distances[~fit.used], "x", color="C3", label="left out")
    ax.axhline(fit.residual, color="black", lw=1, label=f"root mean square, {fit.residual:.3g}")
    ax.legend()
    ax.set(xlabel=f"time ({time})", ylabel=f"distance from the fit ({length})", ylim=(0, None))
    canvas.set_title(ax, "Residual")


_VIEWS = {"orbit": _orbit, "beat": _beat, "force": _force, "residual": _residual}
