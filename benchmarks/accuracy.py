"""The errors of each theory against `exact`, as the Markdown table of docs/theories.md."""

import warnings

import numpy as np

import ciliasym as cs

THEORIES = ("published", "leading", "quadratic", "averaged")
SHAPE = (4, 4)
BASE = {"radius": 0.05, "amplitude": 0.1, "size": 0.005}
STEPS = {
    "radius": (0.1, 0.2, 0.3),
    "amplitude": (0.2, 0.4, 0.7),
    "size": (0.001, 0.02, 0.05, 0.08, 0.12),
}


def model(radius: float, amplitude: float, size: float, first: float = 0.3) -> cs.Carpet:
    """fig2e, with a first harmonic `first` times as strong as the second."""
    force = {1: (first * amplitude, 0), 2: (amplitude / np.sqrt(2),) * 2}
    return cs.preset("fig2e").replace(radius=radius, size=size, force=force)


def figures(carpet: cs.Carpet, theory: str) -> tuple[np.ndarray, np.ndarray]:
    k = carpet.lattice.wavevectors(SHAPE).reshape(-1, 2)
    rates = cs.growth_exponent(carpet, k[:, None], k, theory=theory).real
    return cs.dispersion(carpet, k, theory=theory), rates


def row(label: str, carpet: cs.Carpet) -> str:
    omega, rates = figures(carpet, "exact")
    cells = [label, f"{cs.coupling_strength(carpet):.2g}"]
    for theory in THEORIES:
        its_omega, its_rates = figures(carpet, theory)
        in_omega = np.abs(its_omega / omega - 1).max()
        in_rates = np.linalg.norm(its_rates - rates) / np.linalg.norm(rates)
        cells.append(f"{in_omega:.0e}, {100 * in_rates:.2g}%".replace("e-0", "e-"))
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    warnings.simplefilter("ignore", cs.ValidityWarning)
    print("| model | strength |", " | ".join(f"`{theory}`" for theory in THEORIES), "|")
    print("| --- " * (2 + len(THEORIES)) + "|")
    print(row("base", model(**BASE)))
    for name, values in STEPS.items():
        for value in values:
            print(row(f"{name} {value}", model(**BASE | {name: value})))
    print(row("fig2e itself", cs.preset("fig2e")))
    print(row("fig2e, height 1.5", cs.preset("fig2e").replace(height=1.5)))
