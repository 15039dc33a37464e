"""Each claim in the text of arXiv:2007.02830, in our words, against what we compute."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._hydrodynamics.reduced.kernels import kernels
from ciliasym._model import plane
from ciliasym._model.bead.cilium import bead_of
from ciliasym._model.carpet import Carpet
from ciliasym._paper.panels import SHAPE, Panel, Paper
from ciliasym._simulation.periodic import PeriodicArray
from ciliasym._theory.waves import dispersion, growth_exponent, stability_margin
from ciliasym._verify.references import printed_kernels

_K, _Q = np.array([np.pi / 2, 0]), np.array([1.0, 0.5])


class Claim(NamedTuple):
    text: str
    verdict: str
    reason: str


def claims(paper: Paper) -> list[Claim]:
    topics = (_derivation, _frequencies, _stability, _stable_zones, _simulations, _two_cilia)
    return [
        Claim(text, "agrees" if holds else "differs", reason)
        for topic in topics
        for text, holds, reason in topic(paper)
    ]


_Findings = Iterator[tuple[str, bool | np.bool_, str]]


def _derivation(paper: Paper) -> _Findings:
    carpet = paper.panels["fig2a"].carpet
    cilium, tilted = carpet.cilium, paper.panels["fig2e"].carpet.cilium
    free = cilium.free_frequency / cilium.omega0
    slope, rate = (
        np.diff(cilium.phase([-1e-6, 1e-6]))[0] / 2e-6,
        cilium.free_rate(0) / cilium.omega0,
    )
    yield (
        "The uniform phase obeys dφ̄/dφ = Ω/Ω0",
        abs(slope - rate) < 1e-6,
        f"The ratio is inverted: it is Ω̄/Ω, {slope:.3f} at φ = 0, where Ω/Ω0 = {rate:.3f}. "
        "The printed series for φ(φ̄) is right.",
    )
    yield (
        "A lone cilium beats at Ω0",
        abs(free - 1) < 1e-6,
        f"That holds to first order in the harmonics. At the paper's amplitudes Ω̄ = {free:.4f} Ω0.",
    )
    error = np.abs(kernels(tilted, _Q) - printed_kernels(tilted, _Q, regularized=True)).max()
    yield (
        "The kernels g0, g1, g2, M and S have the printed form",
        error < 1e-12,
        "Our derivation gives them, once exp(−2pa/h) is put where the Blake tensor gives 1. "
        "With that regulator the lattice sum includes a cilium's action on itself.",
    )
    ahead, behind = _omega(carpet, [_K, -_K], "leading")
    yield (
        "M and S are the whole averaged coupling at this order",
        abs(ahead - behind) < 1e-9,
        "The wall makes G_xz ≠ G_zx, which adds the odd kernel g3. It leaves "
        "growth rates alone, but "
        f"in panel a gives ω = {ahead:.4f} Ω0 and {behind:.4f} Ω0 at kℓ = (±π/2, 0).",
    )
    leading, averaged = (
        abs(_growth(carpet.replace(A1=0.1, B3=0.1), t) / _growth(carpet, t) - 1)
        for t in ("leading", "averaged")
    )
    yield (
        "Only second harmonics shape the collective behaviour",
        leading < 1e-9,
        "True at the paper's order. Beyond it others count: A1 = B3 = 0.1 changes Re σ at "
        f"kℓ = (π/2, 0), qℓ = (1, 0.5) by {averaged:.0%} under `averaged`.",
    )


def _frequencies(paper: Paper) -> _Findings:
    panel = paper.panels["fig2a"]
    carpet = panel.carpet
    mean, along, across = _omega(carpet, [(0, 0), (1e-9, 0), (0, 1e-9)], "published")
    yield (
        "In panel a, ω(0) ≈ 1.43 Ω0",
        abs(mean - 1.43) < 0.005,
        f"The printed M has no limit at k = 0: we get {along:.4f} along "
        f"x, {across:.4f} along y and "
        f"{mean:.4f} as the mean, so the authors may have treated that point otherwise. The full "
        f"equation gives {_omega(carpet, (0, 0), 'exact'):.4f}.",
    )
    published, averaged = (each["omega"] / carpet.cilium.omega0 for each in panel.maps.values())
    yield (
        "Every wave is faster than Ω0",
        bool(averaged.min() > 1),
        f"So under `published`, from {published.min():.2f} Ω0 up, owing to the self term. Under "
        f"`averaged` ω runs from {averaged.min():.2f} to {averaged.max():.2f} Ω0.",
    )
    near = float((abs(averaged / averaged.median() - 1) < 0.1).mean())
    yield (
        "The frequency depends little on the wavevector",
        near > 0.9,
        f"In panel a, {near:.0%} of waves lie within 10% of the median under `averaged`.",
    )
    square, triangular = (
        float(paper.panels[name].maps["published"]["omega"].median()) for name in ("fig2a", "fig2f")
    )
    yield (
        "The triangular lattice has much the same dispersion",
        abs(triangular / square - 1) < 0.05,
        f"The median frequencies differ by {abs(triangular / square - 1):.1%} under `published`.",
    )


def _stability(paper: Paper) -> _Findings:
    carpet = paper.panels["fig2a"].carpet
    high = carpet.replace(height=2)
    ratio = _growth(high, "published") / _printed_growth(high)
    yield (
        "Γ has the prefactor π b Ω0 / 8ℓ²",
        abs(ratio - 1) < 1e-6,
        f"It needs a factor h, as its units show: at h = 2ℓ the rates are {ratio:.3f} times the "
        "printed ones. The figures, at h = ℓ, are unaffected. ℓ² stands for the cell's area.",
    )
    synchrony = stability_margin(carpet.replace(B2=-0.5), (0, 0), theory="leading")
    yield (
        "At χ = 0, stability needs 2B2 − D2 > 0",
        bool(synchrony <= 0),
        f"This leaves out synchrony: at B2 = −0.5, k = 0 is {_word(synchrony)} under `leading`.",
    )
    published, averaged = (
        _lopsided(paper.panels["fig2e"], theory) for theory in ("published", "averaged")
    )
    yield (
        "k and −k are equally stable, until near-field effects enter",
        published == 0,
        f"Exactly so under `published`. Under `averaged`, {averaged:.0%} of the stable waves of "
        "panel e have an unstable opposite.",
    )


def _stable_zones(paper: Paper) -> _Findings:
    a, b, c, d, e, f = paper.panels.values()
    published, averaged = (stability_margin(a.carpet, (np.pi, 0), theory=t) for t in a.maps)
    yield (
        "In panel a the stable zone is centred on kℓ = (±π, 0)",
        bool(published > 0),
        f"That wave is {_word(published)} under `published`. The harmonics are not small, though: "
        f"under `averaged` it is {_word(averaged)}, and the zone goes "
        f"from {a.share('published'):.1%} "
        f"to {a.share('averaged'):.1%}.",
    )
    offsets = [_offset_from_beat(panel) for panel in (a, b, c, d, e)]
    wavelengths = [2 * np.pi / np.median(np.hypot(*_stable_waves(p).T)) for p in (a, b, c)]
    yield (
        "Without tilt, stable waves run along the beat, with wavelengths of about 2ℓ or more",
        max(offsets[:3]) < 22.5 and min(wavelengths) >= 2,
        "Under `published`, in panels a to c, the median angle to the beat is {:.0f}°, {:.0f}° and "
        "{:.0f}°, and the median wavelength {:.1f}, {:.1f} and {:.1f} ℓ.".format(
            *offsets[:3], *wavelengths
        ),
    )
    shares = [panel.share("published") for panel in (a, b, c, d, e)]
    yield (
        "Off the lattice axes, stable zones shrink and move to longer waves",
        shares[0] > max(shares[1:3]) and wavelengths[0] < min(wavelengths[1:]),
        "Under `published` they cover {:.1%}, {:.1%} and {:.1%} in panels a to c, with the "
        "wavelengths just given.".format(*shares),
    )
    yield (
        "Tilt shrinks them further",
        shares[4] < shares[2],
        "Under `published` they cover {:.1%}, {:.1%} and {:.1%} in panels c to e.".format(
            *shares[2:]
        ),
    )
    yield (
        "Tilt turns stable waves away from the beat",
        offsets[4] > offsets[2],
        "Under `published` the median angle is {:.0f}°, {:.0f}° and {:.0f}° in "
        "panels c to e.".format(*offsets[2:]),
    )
    centres = np.pi * np.array([(1, 0), (2 - np.sqrt(3), 1)])
    first, second = stability_margin(f.carpet, centres, theory="published")
    yield (
        "The triangular lattice is stable round kℓ = (π, 0) and ((2 − √3)π, π)",
        min(first, second) > 0,
        f"Under `published` the first is {_word(first)}, since on this lattice one perturbation "
        f"turns it into its own opposite, and the second is {_word(second)}.",
    )


def _simulations(paper: Paper) -> _Findings:
    panels = {name[-1]: panel for name, panel in paper.panels.items()}
    spread = np.ptp(PeriodicArray(panels["a"].carpet, SHAPE).rate(np.zeros(SHAPE)))
    yield (
        "Waves grow out of exactly equal phases",
        spread > 1e-9,
        "Equal angles have equal rates, so only round-off parts them. Our runs start with a seeded "
        "perturbation of 0.001 rad.",
    )
    states = "; ".join(f"{name}: {panel.wave.state}" for name, panel in panels.items())
    yield (
        "All six arrays settle into a wave",
        all(panel.wave.state != "disordered" for panel in panels.values()),
        f"After {paper.beats} beats, {states}. The runs are chaotic, so "
        "another seed or a different "
        "treatment of the periodic images may end otherwise.",
    )
    for name, text, k in (("a", "(π, 0)", (np.pi, 0)), ("c", "(π/2, π/2)", (np.pi / 2, np.pi / 2))):
        wave, lattice = panels[name].wave, panels[name].carpet.lattice
        miss = np.abs(lattice.fold([wave.k - k, wave.k + k])).max(axis=1).min()
        yield (
            f"Run {name} ends near kℓ = ±{text}",
            wave.state != "disordered" and miss < 2 * np.pi / SHAPE[0],
            "Ours is {}, of order {:.2f}, with its strongest mode at kℓ = ({:.2f}, {:.2f}).".format(
                wave.state, wave.order, *np.round(wave.k, 2) + 0.0
            ),
        )
    waves = [panel for panel in panels.values() if panel.wave.state != "disordered"]
    inside = sum("published" in panel.stable_under for panel in waves)
    yield (
        "Simulated waves lie in the predicted stable zones",
        0 < inside == len(waves),
        f"Of the {len(waves)} runs that end in a wave, `published` calls {inside} stable.",
    )


def _two_cilia(paper: Paper) -> _Findings:
    pair = paper.pairs["published"]
    prefactor = pair.drift(np.pi / 2) / pair.cilium.force[2][1]
    yield (
        "Two cilia drift at sin²Θ B2 sin Δ / ℓ",
        abs(prefactor - 1) < 1e-6,
        f"The form is right, but it needs the prefactor Ω0 b/2, here {prefactor:.4f}.",
    )
    yield (
        "Their potential goes as cos(Δ̄ − 1)",
        bool(abs(pair.potential(1) / pair.potential(2) - 1 / np.cos(1)) < 1e-6),
        "A misplaced bracket: it goes as cos Δ̄ − 1, as the rest of that equation has it.",
    )
    lags = {theory: each.stable_lags.round(6).tolist() for theory, each in paper.pairs.items()}
    yield (
        "They lock in antiphase",
        lags["published"] == [round(np.pi, 6)],
        "Stable lags, one spacing apart along the beat: "
        + "; ".join(
            f"{', '.join(f'{x:.3f}' for x in found)} under `{t}`" for t, found in lags.items()
        )
        + ".",
    )


def _omega(carpet: Carpet, k: object, theory: str) -> Reals:
    return dispersion(carpet, np.array(k), theory=theory) / carpet.cilium.omega0


def _growth(carpet: Carpet, theory: str) -> float:
    """Re σ at one telling k and q, per radian of a lone cilium's phase."""
    return float(growth_exponent(carpet, _K, _Q, theory=theory).real) / carpet.cilium.free_frequency


def _printed_growth(carpet: Carpet) -> float:
    cilium, reciprocal = carpet.cilium, carpet.lattice.reciprocal
    vectors = plane.cells_within(reciprocal, 15 / cilium.radius) @ reciprocal
    at_zero, at_q = (
        kernels(cilium, np.array([q + _K, q - _K])[:, None] - vectors).S.sum() for q in (0, _Q)
    )
    prefactor = np.pi * cilium.size * cilium.omega0 / (8 * carpet.lattice.area)
    return prefactor * (at_zero - at_q) / cilium.free_frequency


def _word(margin: float | Reals) -> str:
    return "marginal" if margin == 0 else "stable" if margin > 0 else "unstable"


def _stable_waves(panel: Panel) -> Reals:
    waves = panel.maps["published"]
    return np.stack([waves["kx"], waves["ky"]], axis=-1)[waves["stable"].values]


def _offset_from_beat(panel: Panel) -> float:
    """The median angle, in degrees, between stable waves and the plane of the beat."""
    along, across = bead_of(panel.carpet.cilium).path.along_and_across(_stable_waves(panel))
    return float(np.degrees(np.median(np.arctan2(abs(across), abs(along)))))


def _lopsided(panel: Panel, theory: str) -> float:
    stable = panel.maps[theory]["stable"].values
    opposite = np.roll(stable[::-1, ::-1], 1, axis=(0, 1))
    return float((stable & ~opposite).sum() / max(1, stable.sum()))
