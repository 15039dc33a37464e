"""The pieces of the derivation page, in the Markdown and LaTeX that GitHub renders."""

import inspect
import re
from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

# How symbols of the derivation look on the page, where SymPy's default will not do.
_NAMES = {
    "height": "h",
    "radius": "a",
    "size": r"\beta",
    "area": r"\mathcal{A}",
    "lag": r"\Delta",
    "force": "f",
    "friction": r"\zeta",
    "viscosity": r"\eta",
    "speed": "s",
    "flow": "v_t",
    "tz": "t_z",
    "pc": r"\hat p_c",
    "pb": r"\hat p_b",
    "regulator": r"\epsilon",
    "decay": "E",
    "quotient": "Q",
    "gap": "W",
    "h_plus": "h_+",
    "h_minus": "h_-",
    "forward": "H^+",
    "backward": "H^-",
    "inverse_direct": "u",
    "inverse_image": "v",
    **{f"{stem}_direct": stem for stem in "PN"},
    **{f"{stem}_image": f"{stem}'" for stem in "PN"},
}
_TILT = {"cos_chi": sp.cos(sp.Symbol("chi")), "sin_chi": sp.sin(sp.Symbol("chi"))}
# GitHub refuses \operatorname.
_REWRITES = {r"\operatorname": r"\mathrm", "{re}": "{Re}", "{im}": "{Im}"}


class _PagePrinter(LatexPrinter):
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return str(_NAMES.get(symbol.name) or super()._print_Symbol(symbol, style))

    def _print_Function(self, applied: sp.Function, exp: str | None = None) -> str:
        name = applied.func.__name__
        if name in ("F", "Z"):
            return f"{name}_{{{self._print(applied.args[0])}}}" + (f"^{{{exp}}}" if exp else "")
        if name == "pairs":
            total, summand = applied.args
            skipped = "0" if total == 0 else f"0, {total}"
            return rf"\sum_{{n \ne {skipped}}} \left({self._print(summand)}\right)"
        return str(super()._print_Function(applied, exp))


def latex(expression: Any) -> str:
    """LaTeX for an expression. Text passes through."""
    if isinstance(expression, str):
        return expression
    tilt = {s: _TILT[s.name] for s in expression.free_symbols if s.name in _TILT}
    text = str(_PagePrinter().doprint(expression.xreplace(tilt)))
    for old, new in _REWRITES.items():
        text = text.replace(old, new)
    return text


def equation(*parts: Any) -> str:
    """A displayed equation. It stays on one line, or Markdown would find lists in it."""
    return f"$$\n{' '.join(map(latex, parts))}\n$$"


def inline(expression: Any) -> str:
    """Mathematics within a line."""
    return f"${latex(expression)}$"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def proved(*claims: str) -> str:
    """A list of the claims that `prove` returned."""
    return "Proved:\n\n" + "\n".join(f"- {claim}" for claim in claims)


def section(title: str, *blocks: str) -> str:
    """A section, from paragraphs (which may be indented), equations and tables."""
    return "\n\n".join([f"## {title}", *map(inspect.cleandoc, blocks)])


def contents(sections: Iterable[str]) -> str:
    """A numbered list of links to the sections."""
    titles = [text.partition("\n")[0].removeprefix("## ") for text in sections]
    anchors = [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]
    links = enumerate(zip(titles, anchors, strict=True), start=1)
    return "\n".join(f"{number}. [{title}](#{anchor})" for number, (title, anchor) in links)
