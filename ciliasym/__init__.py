"""Which metachronal waves a carpet of cilia carries, from the beat of one cilium."""

from importlib import import_module
from typing import Any

from ciliasym._base.version import VERSION as __version__

_EXPORTS = {
    "_base.errors": ("ConvergenceError", "FormatError", "InputError", "LimitError"),
    "_model.carpet": ("Carpet",),
    "_model.cilium": ("Cilium",),
    "_model.lattice": ("Lattice",),
    "_model.metachrony": ("wave_kind",),
    "_model.orbit": ("Orbit",),
    "_model.presets": ("preset",),
    "_hydrodynamics.blake": ("blake",),
    "_hydrodynamics.kernels": ("Kernels", "kernels"),
    "_theory.waves": ("dispersion", "growth_exponent", "max_growth", "stability_margin"),
    "_theory.maps": ("stability",),
    "_theory.pair": ("Pair", "pair"),
    "_simulation.periodic": ("PeriodicArray",),
    "_simulation.finite": ("FiniteArray",),
    "_simulation.simulate": ("simulate",),
    "_simulation.measure": ("Wave", "measure_wave"),
    "_studies.fit": ("Fit", "fit"),
    "_studies.sweep": ("sweep",),
    "_studies.basins": ("basins",),
    "_studies.flow": ("flow", "mean_flow"),
    "_studies.transport": (
        "pumping",
        "Transport",
        "transport",
        "transport_map",
        "measure_transport",
    ),
    "_studies.design": ("Design", "design"),
    "_studies.verify": ("Verification", "verify"),
    "_plots.zone": ("plot_zone",),
    "_plots.flow": ("plot_flow",),
    "_plots.pair": ("plot_pair",),
    "_plots.runs": ("plot_phases", "plot_kymograph", "plot_history"),
    "_files.model_file": ("read_model", "write_model"),
    "_files.tracks": ("read_positions", "read_track"),
    "_files.netcdf": ("load", "save"),
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ciliasym' has no attribute {name!r}")
    return getattr(import_module(f"ciliasym.{_HOMES[name]}"), name)
