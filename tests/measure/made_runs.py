"""Runs made from formulas, so that what they hold is known without the simulator."""

import numpy as np
import xarray as xr

import ciliasym as cs
from ciliasym._model.description import to_json

CARPET = cs.preset("fig2e")
FREQUENCY = 0.73 * CARPET.cilium.omega0
BEAT = 2 * np.pi / CARPET.cilium.free_frequency


def made_run(sites, phase_at, *, beats=20, frames_per_beat=8, model=None, **attrs):
    """Periodic if `sites` is (n1, n2, 2), open if (N, 2). `phase_at(t, r)` broadcasts."""
    sites = np.asarray(sites, float)
    periodic = sites.ndim == 3
    dims = ("i", "j") if periodic else ("cilium",)
    model = model or (CARPET if periodic else CARPET.cilium)
    beat = 2 * np.pi / getattr(model, "cilium", model).free_frequency
    time = np.arange(round(beats * frames_per_beat) + 1) * beat / frames_per_beat
    phase = phase_at(time.reshape(-1, *[1] * len(dims)), sites)
    return xr.Dataset(
        {"phase": (("time", *dims), phase)},
        {"time": time, "x": (dims, sites[..., 0]), "y": (dims, sites[..., 1])},
        {"kind": "run", "model": to_json(model), "boundary": "periodic" if periodic else "open"}
        | attrs,
    )


def travelling(k, extra=lambda t, r: 0, *, wobble=0.05, frequency=FREQUENCY):
    """A wave whose phase wobbles within the beat, as that of coupled cilia does."""

    def phase_at(t, r):
        even = frequency * t - r @ np.asarray(k, float) + extra(t, r)
        if not wobble:
            return even
        return even + wobble * sum(np.sin(n * even + n) / 4 ** (n - 1) for n in range(1, 9))

    return phase_at
