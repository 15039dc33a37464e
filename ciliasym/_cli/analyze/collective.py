"""What the report of `ciliasym analyze` says of a collective carpet alone."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

from ciliasym._cli.output import print_table
from ciliasym._model.scales import Scales

_Summary: TypeAlias = dict[str, Any]
_MOST_WAVES = 16  # rows of the table


def carpet_rows(summary: _Summary) -> dict[str, str]:
    clear = f"{summary['array']['clear']} of the {_count(summary)} on {_array(summary)}"
    if (share := summary["clear_share"]) is not None:
        clear += f", and {share:.1%} of all"
    return {"forces": "collective", "clear waves": clear}


def print_searched(summary: _Summary, scales: Scales) -> None:
    def row(wave: _Summary) -> tuple[str, ...]:
        frequency, growth = wave["frequency"], wave["growth"]
        return (
            wave["kind"],
            scales.wavevector.text(wave["k"], ".6g"),
            scales.length.text(wave["clearance"], ".2g"),
            "" if math.isnan(frequency) else f"{scales.frequency(frequency):#.4g}",
            "not solved" if wave["failure"] else f"{scales.rate(growth):+.2e}",
        )

    waves = summary["searched"]
    rows = list(map(row, waves[:_MOST_WAVES]))
    rows += [(f"{len(waves) - len(rows)} more", "", "", "", "")] * (len(waves) > len(rows))
    header = ("kind", "k", "clearance", scales.frequency.column(), scales.rate.column("growth"))
    print_table(rows, header, f"Waves on {_array(summary)} that exact was given")


def how_chosen(summary: _Summary) -> str:
    if not summary["theories"]:
        return f"On {_array(summary)} no wave was solved. The one with the most room"
    which = "clear wave" if summary["wave"]["clearance"] > 0 else "wave"
    if summary["wave"]["verdict"] == "stable":
        return f"The most stable {which} of these"
    return f"None of these is stable. The nearest {which}"


def clearance_text(gap: float, scales: Scales) -> str:
    return scales.length.text(gap, ".3g") + ("" if gap > 0 else ": the cilia run into each other")


def what_to_do(summary: _Summary, scales: Scales) -> Iterator[str]:
    """What the search left open, and how to go on."""
    waves, count = summary["searched"], _count(summary)
    if len(waves) < count:
        yield (
            f"Not searched: in {summary['patience']:g} s exact was given the clearest {len(waves)} "
            f"of the {count} waves on {_array(summary)}, and may find others stable. Raise "
            "--patience for more."
        )
    if failures := [wave["failure"] for wave in waves if wave["failure"]]:
        yield f"Not solved: {len(failures)} of those given. For example, {failures[0]}."
    if not summary["confirmed"]:
        k = scales.wavevector.text(summary["wave"]["k"], ".6g")
        shape = "{}x{}".format(*summary["array"]["shape"])
        yield (
            "To try: another --shape, which has other waves; more --patience; or a wider spacing. "
            f"To see what the cilia do, give `ciliasym simulate` --shape {shape} --tol 1e-5 --k "
            f"'{k}', and to make them keep that wave, --theory imposed."
        )


def _count(summary: _Summary) -> int:
    return math.prod(summary["array"]["shape"])


def _array(summary: _Summary) -> str:
    return "{} × {}".format(*summary["array"]["shape"])
