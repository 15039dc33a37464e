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
