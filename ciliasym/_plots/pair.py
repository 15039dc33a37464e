"""The potential of the lag between two cilia."""

import numpy as np
from matplotlib.axes import Axes

from ciliasym._base import checks
from ciliasym._model.scales import scales_of
from ciliasym._plots import canvas
from ciliasym._theory.reduced.pair import Pair


def plot_pair(pair: Pair, *, ax: Axes | None = None) -> Axes:
    """Draw the potential in which the lag of two cilia slides, with a dot at each stable lag.

    Parameters
    ----------
    pair : Pair
        A result of `pair`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure. Several curves can share one.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> two = cs.pair(cs.preset("fig2e").cilium, (1, 0), theory="leading")
    >>> cs.plot_pair(two).get_xlabel()
    'lag (rad)'
    """
    scale = scales_of(checks.instance("pair", pair, Pair).cilium).rate
    lags, wells = np.linspace(0, 2 * np.pi, 361), pair.stable_lags % (2 * np.pi)
    ax = canvas.axes(ax, (5.6, 3.8))
    (curve,) = ax.plot(lags, scale(pair.potential(lags)), label=pair.theory)
    ax.plot(wells, scale(pair.potential(wells)), "o", color=curve.get_color())
    canvas.phase_ticks(ax.xaxis)
    ax.set(xlabel="lag (rad)", ylabel=scale.label("potential"))
    ax.legend()
    return ax
