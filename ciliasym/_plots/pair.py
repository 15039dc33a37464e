"""The potential of the lag between two cilia."""

import numpy as np
from matplotlib.axes import Axes

from ciliasym._base import checks
from ciliasym._plots import canvas
from ciliasym._theory.reduced.pair import Pair


def plot_pair(pair: Pair, *, ax: Axes | None = None) -> Axes:
    """The potential against the lag, with a dot at each stable lag. Curves can share an `ax`."""
    omega0 = checks.instance("pair", pair, Pair).cilium.omega0
    lags, wells = np.linspace(0, 2 * np.pi, 361), pair.stable_lags % (2 * np.pi)
    ax = canvas.axes(ax, (5.6, 3.8))
    (curve,) = ax.plot(lags, pair.potential(lags) / omega0, label=pair.theory)
    ax.plot(wells, pair.potential(wells) / omega0, "o", color=curve.get_color())
    ax.set_xticks([0, np.pi, 2 * np.pi], ["0", "π", "2π"])
    ax.set(xlabel="lag (rad)", ylabel=r"potential / $\Omega_0$")
    ax.legend()
    return ax
