"""Compare with the Paramecium carpet of Solovev and Friedrich, with and without their cut-off.

docs/paramecium.md describes their data, and discusses the results.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import ciliasym as cs

PERIOD, RADIUS, SPACING = 31.25, 0.125, 18.0  # ms and µm
# Their 16 × 16 triangular array fills a rectangular box, which these vectors and this shape tile.
LATTICE = cs.Lattice((0, SPACING * np.sqrt(3)), (SPACING / 2, SPACING * np.sqrt(3) / 2))
SHAPE = (8, 32)
BOX = 16 * SPACING * np.array([1, np.sqrt(3) / 2])
THEIR_WAVE = (-7, 4)
BEATS = 4000


def cell_of(k):
    """The cell of a stability map that holds the wavevector k."""
    return tuple((np.rint(LATTICE.basis @ k * SHAPE / (2 * np.pi)).astype(int) % SHAPE).tolist())


def cell_of_mode(mode):
    """Their wave (m, n) has m wavelengths along the box and n across it."""
    return cell_of(2 * np.pi * np.array(mode) / BOX)


def mode_of(k):
    return tuple(np.rint(LATTICE.fold(k) * BOX / (2 * np.pi)).astype(int).tolist())


def compare_couplings(filament, couplings):
    """The relative errors of the first cosine and the first sine, over all eight neighbours."""
    lags = 2 * np.pi * np.arange(256) / 256
    print("neighbour (µm)    1000 cos: ours theirs    1000 sin: ours theirs")
    rows = []
    for entry in couplings:
        coupling = cs.pair(filament, entry["separation"], theory="averaged").coupling(lags)
        cos, sin = (2 * np.mean(coupling * wave(lags)) for wave in (np.cos, np.sin))
        rows.append(1000 * np.array([cos, entry["cos"][1], sin, entry["sin"][1]]))
        print(
            "{:5.0f} {:6.1f} {:19.2f} {:6.2f} {:17.2f} {:6.2f}".format(
                *entry["separation"], *rows[-1]
            )
        )
    ours, theirs = np.array(rows)[:, ::2], np.array(rows)[:, 1::2]
    return np.linalg.norm(ours - theirs, axis=0) / np.linalg.norm(theirs, axis=0)


def compare_waves(carpet, their_modes, theory):
    waves = cs.stability(carpet, theory=theory, shape=SHAPE)
    ours = set(map(tuple, np.argwhere(waves["stable"].values).tolist()))
    theirs = {cell_of_mode(mode) for mode in their_modes}
    growth = 1000 * waves["growth"].values  # per second
    best = np.unravel_index(np.nanargmin(growth), SHAPE)
    print(
        f"  {theory}: {len(ours)} stable waves, {len(ours & theirs)} of their {len(theirs)} and "
        f"{len(ours - theirs)} more; the most stable is {mode_of(LATTICE.wavevectors(SHAPE)[best])}"
        f"; growth of {THEIR_WAVE}: {growth[cell_of_mode(THEIR_WAVE)]:.2g} /s"
    )
    return waves


def count_endings(carpet, starts):
    ends = cs.basins(carpet, shape=SHAPE, starts=starts, beats=BEATS, theory="averaged")
    ends = ends.isel(outcome=np.flatnonzero(ends["count"])).sortby("count", ascending=False)
    for name, count, *k in zip(
        *(ends[v].values for v in ("outcome", "count", "kx", "ky")), strict=True
    ):
        print(f"  {count} of {starts} random starts: {name if np.isnan(k[0]) else mode_of(k)}")


def compare_close_pairs(filament, pairs):
    phases = 2 * np.pi * np.arange(10) / 10
    for entry in pairs:
        array = cs.FiniteArray(filament, [(0, 0), entry["separation"]], collective=True)
        rates = np.array([[array.rate([own, other])[0] for other in phases] for own in phases])
        miss = rates / filament.free_frequency - 1 - entry["change"]
        share = np.linalg.norm(miss) / np.linalg.norm(entry["change"])
        print(f"collective pair at {entry['separation']}: off by {share:.1%}")


def pumping_at_random_phases(carpet):
    array = cs.PeriodicArray(carpet.replace(collective=True), (4, 8), tol=1e-4)
    phases = 2 * np.pi * np.random.default_rng(0).permutation(32).reshape(4, 8) / 32
    run = cs.simulate(array, phases, beats=3, frames_per_beat=24, tol=1e-3)
    x, y = cs.measure_transport(run, last=3).pumping_per_cilium
    print(f"  collective, at random phases, one cilium pumps ({x:.3f}, {y:.3f}) µm³/ms")


def draw(maps, their_modes, path):
    figure, panels = pyplot.subplots(1, 2, figsize=(9, 4.3), sharey=True, layout="constrained")
    # By their cells, since a wave on the edge of the zone has two wavevectors.
    theirs = np.array([LATTICE.wavevectors(SHAPE)[cell_of_mode(mode)] for mode in their_modes])
    wave = LATTICE.fold(2 * np.pi * np.array(THEIR_WAVE) / BOX)
    for ax, (name, waves) in zip(panels, maps.items(), strict=True):
        k = np.stack([waves["kx"], waves["ky"]])
        ax.plot(*k.reshape(2, -1), ".", color="0.8", ms=3)
        ax.plot(*k[:, waves["stable"].values], "o", ms=6, label="stable here")
        ax.plot(*theirs.T, "o", color="k", mfc="none", ms=10, label="stable for them")
        ax.plot(*wave, "x", color="tab:red", ms=9, mew=2, label="their dominant wave")
        ax.set(title=f"with {name}", xlabel="$k_x$ (rad/µm)", aspect="equal")
    panels[0].set_ylabel("$k_y$ (rad/µm)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=90)


def main(folder, starts, figure):
    theirs = json.loads((folder / "couplings.json").read_text(encoding="utf-8"))
    shapes = cs.read_shapes(folder / "beat.csv").points
    filament = cs.Filament(shapes, PERIOD, RADIUS, 1e-3, units=cs.Units("um", "ms"))
    print(filament)
    friction = filament.friction(np.linspace(0, 2 * np.pi, 65)[1:]).mean() / filament.viscosity
    print(f"mean friction: {friction:.0f} µm³")
    cos, sin = compare_couplings(filament, theirs["couplings"])
    print(f"errors: cos {cos:.1%}, sin {sin:.1%}")
    if (file := folder / "close-pairs.json").exists():
        compare_close_pairs(filament, json.loads(file.read_text(encoding="utf-8")))
    eight = [entry["separation"] for entry in theirs["couplings"]]
    maps = {}
    for name, neighbours in {"their eight neighbours": eight, "all neighbours": None}.items():
        print(f"With {name}")
        carpet = cs.Carpet(filament, LATTICE, neighbours)
        maps[name] = compare_waves(carpet, theirs["stable_modes"], "averaged")
        compare_waves(carpet, theirs["stable_modes"], "exact")
        pumping_at_random_phases(carpet)
        if starts:
            count_endings(carpet, starts)
    if figure:
        draw(maps, theirs["stable_modes"], figure)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where beat.csv and couplings.json are")
    parser.add_argument("--starts", type=int, default=200, help="random starts for each carpet")
    parser.add_argument("--figure", type=Path, help="a picture of the stable waves to write")
    main(**vars(parser.parse_args()))
