"""Three models with values computed beforehand by direct summation."""

import json
from pathlib import Path

import ciliasym as cs

VALUES = json.loads(Path(__file__).with_name("values.json").read_text(encoding="utf-8"))


def carpet(name):
    arguments = dict(VALUES[name]["cilium"])
    for profile in ("force", "friction"):
        arguments[profile] = {int(n): pair for n, pair in arguments[profile].items()}
    return cs.Carpet(cs.Cilium(**arguments), cs.Lattice(*VALUES[name]["basis"]))


GENERAL = json.loads(Path(__file__).with_name("general.json").read_text(encoding="utf-8"))
COMMON = GENERAL["common"]
COMMON_LATTICE = cs.Lattice(*COMMON["basis"])


def common_cilium(**changes):
    """The bead of which each entry of `GENERAL` changes one thing."""
    arguments = dict(COMMON["cilium"])
    for name in ("force", "friction"):
        arguments[name] = {int(n): amplitudes for n, amplitudes in arguments[name].items()}
    return cs.Cilium(**arguments | changes)
