"""The summary of `ciliasym analyze` as tables and sentences, in the units that people read."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from ciliasym._analysis.families import opposed_kinds
from ciliasym._cli.analyze import collective
from ciliasym._cli.output import print_table
from ciliasym._flow.balance import QUANTITIES
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import describe_fluid
from ciliasym._model.scales import Scale, Scales, scales_of
from ciliasym._model.stroke.kind import AnyCilium

_Summary: TypeAlias = dict[str, Any]
_HELD = {"stable": "held", "unstable": "not held", "undecided": "undecided"}
_MOST_FAMILIES = 8  # rows of the table
_LEAST_FAMILY = 0.02  # of the stable waves; a smaller family is mostly the fringe of a large one
_NO_PUMPING = 1e-9  # spacings per radian of the beat; a slower flow is shown as none


def print_summary(summary: _Summary, carpet: Carpet) -> None:
    scales = scales_of(carpet)
    print_table(_carpet(summary, scales).items(), title=summary["title"])
    if summary["families"]:
        header = ("kind", "wavelength", "direction", "frequency", "of all waves")
        title = f"Families of stable waves, under {summary['theory']}"
        print_table(_families(summary, scales), header, title)
    is_surveyed = "searched" in summary
    if is_surveyed:
        collective.print_searched(summary, scales)
    how_chosen = collective.how_chosen if is_surveyed else _how_chosen
    print_table(_wave(summary, scales, carpet.cilium).items(), title=how_chosen(summary))
    if summary["theories"]:
        columns = ["", scales.frequency.column(), scales.rate.column("growth"), "this wave"]
        columns += [] if is_surveyed else ["stable waves"]
        print_table((row[: len(columns)] for row in _comparison(summary, scales)), columns)
    for sentence in _conclusions(summary, scales):
        print(textwrap.fill(sentence, 100, subsequent_indent="  ") if ":" in sentence else sentence)
    names, folder = (file.name for file in summary["files"]), summary["files"][0].parent
    print(f"Wrote {', '.join(names)} to {folder}")


def _how_chosen(summary: _Summary) -> str:
    array, theory = _array(summary), summary["theory"]
    is_stable = summary["theories"][summary["best_theory"]]["verdict"] == "stable"
    if is_stable and len(summary["checked_by_exact"]) > 1:
        return f"The first wave on {array} that exact was given and found stable"
    if summary["array"]["stable"]:
        return f"The most stable wave on {array}, under {theory}"
    return f"On {array} no wave is stable under {theory}. The nearest"


def _carpet(summary: _Summary, scales: Scales) -> dict[str, str]:
    frequency, spacing = scales.frequency.text(summary["free_frequency"]), summary["spacing"]
    rows = {
        "free frequency": frequency
        + ("" if scales.units else f", with Ω0 = {summary['omega0']:.6g}"),
        "spacing": scales.length.text(spacing) if scales.units else f"ℓ = {spacing:.6g}",
        "effective stroke": f"{summary['effective_stroke']:.1f}° from x",
    }
    if (coupling := summary["coupling_strength"]) is not None:
        reach = "too strong for" if "averaged" in summary["out_of_range"] else "within the range of"
        rows["coupling strength"] = f"{coupling:.2g}, {reach} averaged"
    under = f", under {summary['theory']}"
    if "searched" in summary:
        rows |= collective.carpet_rows(summary)
        under = f", among the {len(summary['checked_by_exact'])} that exact solved"
    else:
        rows["stable waves"] = f"{100 * summary['stable_share']:.3g}% of all{under}"
    counts = summary["array"]["stable"]
    rows[f"stable on {_array(summary)}"] = (
        ", ".join(f"{count} {kind}" for kind, count in counts.items()) or "none"
    ) + under
    if kinds := [*(family["kind"] for family in summary["families"]), *counts]:
        pairs = [" and ".join(pair) for pair in opposed_kinds(kinds)]
        both = f"yes: {pairs[0]} waves are both stable" if pairs else "no"
        rows["both directions"] = both + under
    return rows


def _families(summary: _Summary, scales: Scales) -> Iterator[tuple[str, ...]]:
    least = _LEAST_FAMILY * summary["stable_share"]
    rest = []
    for rank, family in enumerate(summary["families"]):
        travels = family["wavelengths"] is not None
        if travels and (family["share"] < least or rank >= _MOST_FAMILIES):
            rest.append(family)
            continue
        yield (
            family["kind"],
            _range(family["wavelengths"], scales.length, ".3g") if travels else "",
            f"{family['direction']:.0f}°" if travels else "",
            _range(family["frequencies"], scales.frequency, ".4g"),
            f"{family['share']:.2%}",
        )
    if rest:
        yield f"{len(rest)} smaller", "", "", "", f"{sum(each['share'] for each in rest):.2%}"


def _wave(summary: _Summary, scales: Scales, cilium: AnyCilium) -> dict[str, str]:
    wave, theory = summary["wave"], summary["best_theory"]
    best = summary["theories"].get(theory)
    rows = {"kind": wave["kind"], "wavevector": f"k = {scales.wavevector.text(wave['k'], '.6g')}"}
    if wave["wavelength"]:
        rows["wavelength"] = scales.length.text(wave["wavelength"])
        rows["direction"] = f"{wave['direction']:.1f}° from x"
    if "clearance" in wave:
        rows["clearance"] = collective.clearance_text(wave["clearance"], scales)
    if best is None:
        return rows
    if wave["wavelength"]:
        rows["wave speed"] = scales.speed.text(best["frequency"] * wave["wavelength"] / math.tau)
    rows["frequency"] = f"{scales.frequency.text(best['frequency'])}, under {theory}"
    rows |= _pumped(summary, scales, cilium)
    if best["verdict"] == "stable":
        decay = _duration(-1 / best["growth"], summary, scales)
        rows["recovery"] = f"the slowest disturbance falls to 1/e in {decay}, under {theory}"
    return rows


def _pumped(summary: _Summary, scales: Scales, cilium: AnyCilium) -> dict[str, str]:
    """The pumping. Under a ceiling, also the flux or else the pressure that closed ends bear."""
    if summary["pumping"] is None:
        return {}
    length, is_closed = summary["spacing"], describe_fluid(cilium.fluid).get("ends") == "closed"
    sizes = {"pumping": length}
    if is_closed:
        sizes["pressure_gradient"] = cilium.viscosity / length
    elif "flux" in summary:
        sizes["flux"] = length**2
    else:
        sizes["pumping_per_cilium"] = length**3
    rows = {}
    for name, size in sizes.items():
        flow, scale = summary[name], getattr(scales, QUANTITIES.get(name, "volume_flux"))
        speed, angle = np.hypot(*flow), round(np.degrees(np.arctan2(flow[1], flow[0])), 1) % 360
        text = f"{scale.text(speed)}, at {angle:.1f}° from x"
        if speed <= _NO_PUMPING * size * summary["free_frequency"]:
            text = (
                "none, as the ends are closed"
                if is_closed and name == "pumping" and not speed
                else "none"
            )
        elif name == "pressure_gradient" and scales.units:
            text += f", at a viscosity of {cilium.viscosity:g} Pa·s"
        rows["per cilium" if name == "pumping_per_cilium" else name.replace("_", " ")] = text
    return rows


def _comparison(summary: _Summary, scales: Scales) -> Iterator[tuple[str, ...]]:
    def row(name: str, figures: _Summary, verdict: str) -> tuple[str, ...]:
        growth, share = figures["growth"], figures.get("stable_share")
        error = (
            f" ± {scales.rate(figures['growth_error']):.0e}"
            if "growth_error" in figures and growth is not None
            else ""
        )
        return (
            name + (" (out of range)" if name in summary["out_of_range"] else ""),
            f"{scales.frequency(figures['frequency']):#.6g}",
            "not measured" if growth is None else f"{scales.rate(growth):+.2e}{error}",
            verdict,
            "" if share is None else f"{share:.1%}",
        )

    yield from (row(name, each, each["verdict"]) for name, each in summary["theories"].items())
    if run := summary["simulation"]:
        yield row("simulation", run, _HELD[run["verdict"]])


def _conclusions(summary: _Summary, scales: Scales) -> Iterator[str]:
    if not summary["confirmed"]:
        yield "Not confirmed: this carpet is not shown to carry this wave."
    elif "exact" in summary["theories"]:
        yield "Confirmed: exact finds this wave stable, and the simulation held it."
    else:
        yield "Confirmed: the simulation of the full motion held this wave."
    checked, count = len(summary["checked_by_exact"]), math.prod(summary["array"]["shape"])
    is_unsure = summary["theory"] in summary["out_of_range"] or not summary["confirmed"]
    if is_unsure and summary["theory"] != "exact" and 0 < checked < count:
        yield (
            f"Not searched: exact was given {checked} of the {count} waves on {_array(summary)}, "
            "and may find others stable. In Python, ciliasym.stability(carpet, "
            f'theory="exact", shape={tuple(summary["array"]["shape"])}) maps them all.'
        )
    if "searched" in summary:
        yield from collective.what_to_do(summary, scales)
    elif (
        not (summary["stable_share"] or summary["confirmed"])
        and summary["theories"][summary["theory"]]["verdict"] == "marginal"
    ):
        yield (
            "No wave is stable: this beat is too even for neighbours to pull each other into step, "
            f"under {summary['theory']}. Give its force a second harmonic, or put the bead on "
            "springs."
        )
    if summary["simulation"]:
        yield _trial(summary["simulation"], scales)
    if summary["random_starts"]:
        yield from _starts(summary, scales)
    yield from (f"Disagreement: {sentence}" for sentence in summary["disagreements"])
    by_reason = defaultdict(list)
    for name, reason in summary["unavailable"].items():
        by_reason[reason.replace(f"theory {name!r}", "this theory")].append(name)
    for reason, names in by_reason.items():
        yield f"No result from {', '.join(names)}: {reason}."


def _trial(run: _Summary, scales: Scales) -> str:
    began = f"Simulation: it began on this wave, slightly disturbed, and in {run['beats']} beats"
    seen = {
        "stable": "every part of the disturbance was dying away",
        "unstable": "the disturbance grew",
        "undecided": "it stayed there, but could not decide whether the slowest disturbance dies",
    }[run["verdict"]]
    if not run["growth"]:
        return f"{began} {seen}."
    share = 100 * run["growth_error"] / abs(run["growth"])
    return f"{began} {seen}. Its growth rate is uncertain by {float(f'{share:.2g}'):g}%."


def _starts(summary: _Summary, scales: Scales) -> Iterator[str]:
    starts = summary["random_starts"]
    duration = _duration(starts["beats"] * math.tau / summary["free_frequency"], summary, scales)
    rest = ", ".join(f"{count} {state}" for state, count in starts["unsettled"].items())
    opening = f"Random starts: of {starts['count']}, after {duration} under {starts['theory']},"
    if not starts["reached"]:
        yield f"{opening} none had settled into a wave ({rest})."
        return
    yield opening
    for wave in starts["reached"]:
        name = wave["kind"]
        if wave["wavelength"]:
            name += f" at {scales.length.text(wave['wavelength'])} and {wave['direction']:.0f}°"
        same = " (this wave)" if np.allclose(wave["k"], summary["wave"]["k"], atol=0) else ""
        k = scales.wavevector.text(wave["k"], ".6g")
        yield f"  {wave['count']} reached k = {k}, {name}{same}"
    if rest:
        yield f"  {sum(starts['unsettled'].values())} had not settled ({rest})"


def _duration(time: float, summary: _Summary, scales: Scales) -> str:
    count = time * summary["free_frequency"] / math.tau
    beats = f"{float(f'{count:.3g}'):,.10g} beats"
    return f"{scales.time.text(time, '.3g')} ({beats})" if scales.units else beats


def _range(ends: tuple[float, float], scale: Scale, spec: str) -> str:
    low, high = (format(float(format(scale(end), spec)), "g") for end in ends)
    return f"{low if low == high else f'{low} to {high}'} {scale.symbol}"


def _array(summary: _Summary) -> str:
    return "{} × {}".format(*summary["array"]["shape"])
