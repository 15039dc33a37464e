"""Each claim in the text of arXiv:2007.02830, in our words, against what we compute.

Every claim is one test, put twice: to the paper's equations, which are the theory "published", and
to the full model, which is "exact". Misprints are formulas that disagree with the rest.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import validity_warnings
from ciliasym._hydrodynamics.reduced.kernels import kernels
from ciliasym._model import plane
from ciliasym._model.bead.cilium import bead_of
from ciliasym._model.carpet import Carpet, bead_in
from ciliasym._paper.panels import SHAPE, Paper
from ciliasym._theory.theories import waves_of
from ciliasym._theory.waves import dispersion, growth_exponent, stability_margin
from ciliasym._verify.references import printed_kernels

SAMPLE_K, SAMPLE_Q = np.array([np.pi / 2, 0]), np.array([1.0, 0.5])  # a typical wave and ripple
_Findings: TypeAlias = Iterator[tuple[str, object, str]]  # the claim, whether it holds, the figures


class Claim(NamedTuple):
    """One claim of the paper, and the verdicts on it."""

    text: str
    follows: bool  # from the paper's equations
    holds: bool  # in the full model
    figures: tuple[str, str]  # behind each of the two

    def summary(self) -> dict[str, object]:
        return {
            "text": self.text,
            "verdict": "agrees" if self.follows else "differs",
            "reason": "The paper's equations: {}. The full model: {}.".format(*self.figures),
            "follows": self.follows,
            "holds": self.holds,
        }


def claims(paper: Paper) -> list[Claim]:
    topics = (_one_beat, _frequencies, _stability, _stable_zones, _simulations, _two_cilia)
    return [
        Claim(text, bool(follows), bool(holds), (printed, full))
        for topic in topics
        for (text, follows, printed), (_, holds, full) in zip(
            topic(paper, "published"), topic(paper, "exact"), strict=True
        )
    ]


def _one_beat(paper: Paper, theory: str) -> _Findings:
    carpet, tilted = paper.panels["fig2a"].carpet, bead_in(paper.panels["fig2e"].carpet)
    free = _omega(carpet.replace(size=1e-9), (0, 0), theory)
    yield "A lone cilium beats at Ω0", abs(free - 1) < 1e-6, f"{free:.4f} Ω0"
    regularized = theory == "published"
    error = np.abs(kernels(tilted, SAMPLE_Q, regularized) - printed_kernels(tilted, SAMPLE_Q, True))
    yield (
        "The kernels g0, g1, g2, M and S have the printed form",
        error.max() < 1e-12,
        "we derive them, given the factor exp(−2pa/h)"
        if regularized
        else "the Blake tensor has 1 in place of that factor",
    )
    ahead, behind = _omega(carpet, [SAMPLE_K, -SAMPLE_K], theory)
    yield (
        "M and S, both even in k, are the whole coupling",
        abs(ahead - behind) < 1e-7,
        f"ω = {ahead:.4f} and {behind:.4f} Ω0 at kℓ = (±π/2, 0)",
    )
    before, after = (
        growth_exponent(each, SAMPLE_K, SAMPLE_Q, theory=theory).real / _lone(each, theory)
        for each in (carpet, carpet.replace(A1=0.1, B3=0.1))
    )
    yield (
        "Only second harmonics matter",
        abs(after / before - 1) < 1e-6,
        f"A1 = B3 = 0.1 changes a typical growth rate by {abs(after / before - 1):.0%}",
    )


def _frequencies(paper: Paper, theory: str) -> _Findings:
    carpet = paper.panels["fig2a"].carpet
    origin, figures = float(_omega(carpet, (0, 0), theory)), "{:.4f} Ω0"
    if theory == "published":
        figures += f" with p̂ = 0 at the origin, where M has no limit; {origin:.4f} with its mean"
        origin = _without_direction(carpet, origin)
    yield "In panel a, ω(0) ≈ 1.43 Ω0", abs(origin - 1.43) < 0.005, figures.format(origin)
    square, triangular = (
        paper.panels[name].maps[theory]["omega"].values / carpet.cilium.omega0
        for name in ("fig2a", "fig2f")
    )
    yield (
        "Every wave is faster than Ω0",
        np.nanmin(square) > 1,
        f"{np.nanmin(square):.2f} to {np.nanmax(square):.2f} Ω0 in panel a",
    )
    near = np.mean(abs(square / np.nanmedian(square) - 1) < 0.1)
    yield (
        "The frequency depends little on the wavevector",
        near > 0.9,
        f"{near:.0%} of waves are within 10% of the median",
    )
    change = abs(np.nanmedian(triangular) / np.nanmedian(square) - 1)
    yield (
        "The triangular lattice has much the same dispersion",
        change < 0.05,
        f"the medians differ by {change:.1%}",
    )


def _margin_sign(carpet: Carpet, k: ArrayLike, theory: str) -> Reals:
    with validity_warnings():  # a margin with no bound still has a sign
        return np.sign(stability_margin(carpet, k, theory=theory))


def _stability(paper: Paper, theory: str) -> _Findings:
    reversed_force = paper.panels["fig2a"].carpet.replace(B2=-0.5)
    synchrony = _margin_sign(reversed_force, (0, 0), theory=theory)
    yield (
        "At χ = 0, stability needs 2B2 − D2 > 0",
        synchrony <= 0,
        f"at B2 = −0.5, k = 0 is {_word(synchrony)}",
    )
    stable = paper.panels["fig2e"].maps[theory]["stable"].values
    opposite = np.roll(stable[::-1, ::-1], 1, axis=(0, 1))
    lopsided = (stable & ~opposite).sum() / max(1, stable.sum())
    yield (
        "k and −k are equally stable (it expects near fields to change that)",
        lopsided == 0,
        f"{lopsided:.0%} of the stable waves of panel e have an unstable opposite",
    )


def _stable_zones(paper: Paper, theory: str) -> _Findings:
    panels = list(paper.panels.values())
    margin = _margin_sign(panels[0].carpet, (np.pi, 0), theory=theory)
    yield (
        "In panel a the stable zone is centred on kℓ = (±π, 0)",
        margin > 0,
        f"it is {_word(margin)}",
    )
    shares = np.array([panel.share(theory) for panel in panels])
    angles, lengths = np.transpose([_typical_wave(p.carpet, p.maps[theory]) for p in panels])
    yield (
        "Without tilt, stable waves run along the beat",
        angles[:3].max() < 22.5,
        f"they are {_listed(angles[:3], '{:.0f}°')} off it in panels a to c",
    )
    yield (
        "Their wavelengths are about 2ℓ or more",
        lengths[:3].min() > 1.9,
        f"{_listed(lengths[:3], '{:.1f}')} ℓ",
    )
    yield (
        "Off the lattice axes, stable zones shrink",
        shares[0] > shares[1:3].max(),
        f"they cover {_listed(shares[:3], '{:.1%}')} in panels a to c",
    )
    yield (
        "They also move to longer waves",
        lengths[0] < lengths[1:3].min(),
        f"{_listed(lengths[:3], '{:.1f}')} ℓ",
    )
    yield (
        "Tilt shrinks them further",
        shares[4] < shares[2],
        f"they cover {_listed(shares[2:5], '{:.1%}')} in panels c to e",
    )
    yield (
        "Tilt lengthens the waves further",
        lengths[4] > lengths[2],
        f"{_listed(lengths[2:5], '{:.1f}')} ℓ",
    )
    yield (
        "Tilt turns stable waves away from the beat",
        angles[4] > angles[2],
        _listed(angles[2:5], "{:.0f}°"),
    )
    centres = np.pi * np.array([(1, 0), (2 - np.sqrt(3), 1)])
    margins = _margin_sign(panels[5].carpet, centres, theory=theory)
    yield (
        "The triangular lattice is stable round kℓ = (π, 0) and ((2 − √3)π, π)",
        margins.min() > 0,
        "the first is {} and the second {}".format(*map(_word, margins)),
    )


def _simulations(paper: Paper, theory: str) -> _Findings:
    outcomes = {name[-1]: panel.outcomes[theory] for name, panel in paper.panels.items()}
    ordered = {name: each for name, each in outcomes.items() if each.wave.state != "disordered"}
    yield (
        "All six arrays settle into a wave",
        len(ordered) == len(outcomes),
        f"{', '.join(ordered) or 'none'} do",
    )
    for name, text, k in (("a", "(π, 0)", (np.pi, 0)), ("c", "(π/2, π/2)", (np.pi / 2, np.pi / 2))):
        wave, lattice = outcomes[name].wave, outcomes[name].carpet.lattice
        miss = np.abs(lattice.fold([wave.k - k, wave.k + k])).max(axis=1).min()
        yield (
            f"Run {name} ends near kℓ = ±{text}",
            name in ordered and miss < 2 * np.pi / SHAPE[0],
            "{}, strongest at ({:.2f}, {:.2f})".format(wave.state, *np.round(wave.k, 2) + 0.0),
        )
    inside = sum(each.is_stable_under(theory) for each in ordered.values())
    yield (
        "Simulated waves lie in the stable zones",
        0 < inside == len(ordered),
        f"{inside} of those {len(ordered)} do",
    )


def _two_cilia(paper: Paper, theory: str) -> _Findings:
    lag = paper.pairs[theory].stable_lags[0] if theory == "published" else paper.simulated_lag
    yield "Two cilia along the beat lock in antiphase", abs(lag - np.pi) < 0.1, f"at {lag:.2f} rad"
    along = [
        np.abs(_stable_waves(panel.maps[theory]) @ panel.carpet.cilium.effective_stroke) / np.pi
        for panel in list(paper.panels.values())[:3]
    ]
    lags = np.array([np.median(each) if len(each) else np.nan for each in along])
    yield (
        "So a stable wave has k·r = π, for r one spacing along the beat",
        (abs(lags - 1) < 0.25).all(),
        f"{_listed(lags, '{:.2f}π')} in panels a to c",
    )


def _omega(carpet: Carpet, k: ArrayLike, theory: str) -> Reals:
    return dispersion(carpet, k, theory=theory) / carpet.cilium.omega0


def _lone(carpet: Carpet, theory: str) -> float:
    """The frequency of a lone cilium under `theory`."""
    return carpet.cilium.omega0 if theory == "published" else carpet.cilium.free_frequency


def _without_direction(carpet: Carpet, mean: float) -> float:
    """ω(0)/Ω0 with both direction cosines zero in M(0), from that with M's mean there."""
    cilium = bead_in(carpet)
    at_zero = printed_kernels(cilium, np.array([1e-12, 0]), True, cosines=(0, 0))[4]
    prefactor = np.pi * cilium.height * cilium.size / (4 * carpet.lattice.area)
    return mean + prefactor * float(at_zero - kernels(cilium, (0, 0)).M)


def _word(margin: float | Reals) -> str:
    return "marginal" if margin == 0 else "stable" if margin > 0 else "unstable"


def _listed(values: Reals, form: str) -> str:
    *first, last = ("none" if np.isnan(value) else form.format(value) for value in values)
    return f"{', '.join(first)} and {last}"


def _stable_waves(waves: xr.Dataset) -> Reals:
    return np.stack([waves["kx"], waves["ky"]], axis=-1)[waves["stable"].values]


def _typical_wave(carpet: Carpet, waves: xr.Dataset) -> tuple[float, float]:
    """The median angle to the beat, in degrees, and wavelength of the stable waves, if any."""
    along, across = bead_of(bead_in(carpet)).path.along_and_across(_stable_waves(waves))
    if not len(along):
        return np.nan, np.nan
    angle = np.degrees(np.median(np.arctan2(abs(across), abs(along))))
    return angle, 2 * np.pi / np.median(np.hypot(along, across))


class Misprint(NamedTuple):
    """A formula as it is printed, what was meant, and the numbers that show it."""

    printed: str
    meant: str
    evidence: str


def misprints(paper: Paper) -> Iterator[Misprint]:
    carpet, pair = paper.panels["fig2a"].carpet, paper.pairs["published"]
    cilium = bead_in(carpet)
    slope = np.diff(cilium.phase([-1e-6, 1e-6]))[0] / 2e-6
    yield Misprint(
        "dφ̄/dφ = Ω/Ω0",
        "the inverse, with which the printed series for φ(φ̄) agrees",
        f"at φ = 0 it is {slope:.3f}, while Ω/Ω0 = {cilium.free_rate(0) / cilium.omega0:.3f}",
    )
    high = carpet.replace(height=2)
    (sigma,) = waves_of(high, "published").exponent(SAMPLE_K[None], SAMPLE_Q[None])
    ratio = sigma.real / _printed_growth(high)
    yield Misprint(
        "Γ has the prefactor π b Ω0 / 8ℓ²",
        "a further factor h, as its units show; the figures have h = ℓ",
        f"at h = 2ℓ the rates are {ratio:.3f} times the printed ones",
    )
    yield Misprint(
        "two cilia drift at sin²Θ B2 sin Δ / ℓ",
        "a prefactor Ω0 b/2",
        f"at Δ = π/2 the drift is {pair.drift(np.pi / 2) / cilium.force[2][1]:.4f} times that",
    )
    yield Misprint(
        "their potential goes as cos(Δ − 1)",
        "cos Δ − 1, as the rest of that equation has it",
        f"U(π) / U(π/2) = {pair.potential(np.pi) / pair.potential(np.pi / 2):.3f}",
    )


def _printed_growth(carpet: Carpet) -> float:
    """The growth rate of the sample ripple, by the formula as it is printed."""
    cilium, reciprocal = bead_in(carpet), carpet.lattice.reciprocal
    vectors = plane.cells_within(reciprocal, 15 / cilium.radius) @ reciprocal
    at_zero, at_q = (
        kernels(cilium, np.array([q + SAMPLE_K, q - SAMPLE_K])[:, None] - vectors).S.sum()
        for q in (0, SAMPLE_Q)
    )
    return np.pi * cilium.size * cilium.omega0 / (8 * carpet.lattice.area) * (at_zero - at_q)
