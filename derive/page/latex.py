"""LaTeX for expressions, in the page's notation, broken into lines that fit it."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from ciliasym.derive.symbols import Parameter

# How the symbols and functions that users hold look, where SymPy's default will not do.
NOTATION = {
    "height": "h",
    "radius": "a",
    "size": r"\beta",
    "bead_radius": "r_b",
    "depth": "D",
    "viscosity_ratio": r"\lambda",
    "phi": r"\varphi",
    "phibar": r"\bar\varphi",
    "stretch": r"\left(\rho - a\right)",
    "offset": r"\rho_\perp",
    "stiffness": r"\kappa_\rho",
    "normal_stiffness": r"\kappa_\perp",
    "memory": r"\tau",
    **{f"{vector}{axis}": f"{vector}_{axis}" for vector in "kq" for axis in "xy"},
}
# The page has these too. They are apart, since a user may mean something else by such a name.
_NAMES = NOTATION | {
    "area": r"\mathcal{A}",
    "lag": r"\Delta",
    "force": "f",
    "source_force": "f_j",
    "friction": r"\zeta",
    "viscosity": r"\eta",
    "speed": "s",
    "flow": r"v_\varphi",
    "tz": r"e_{\varphi z}",
    "pc": r"\hat p_c",
    "pb": r"\hat p_b",
    "regulator": r"\epsilon",
    "decay": "E",
    "quotient": "Q",
    "gap": "W",
    "h": r"\mathcal{H}",
    "h_plus": r"\mathcal{H}^+",
    "h_minus": r"\mathcal{H}^-",
    "forward": "H^+",
    "backward": "H^-",
    "Z": r"z_\star",
    "R": "d",
    "Gamma": r"\Xi",
    "phase": r"\bar\varphi",
    "frequency": r"\bar\Omega",
    "thickness": "r_f",
    "drag": "w",
    "filament_friction": r"\gamma",
    "v_phi": r"v_\varphi",
    "v_n": r"v_\perp",
    **{f"{end}_radius": "r_b" for end in ("target", "source")},
    **{f"k{n}": rf"\alpha_{n}" for n in range(1, 9)},
    **{f"{stem}_direct": stem for stem in "PN"},
    **{f"{stem}_image": f"{{{stem}'}}" for stem in "PN"},
}
_DISTANCES = {"inverse_direct": "d", "inverse_image": "{d'}"}
_TILT = {"cos_chi": sp.cos(sp.Symbol("chi")), "sin_chi": sp.sin(sp.Symbol("chi"))}
# GitHub refuses \operatorname.
_REWRITES = {r"\operatorname": r"\mathrm", "{re}": "{Re}", "{im}": "{Im}"}
ROOM = 62  # the `width` that fits a page of 830 px, beside an equation's number


class _NotationPrinter(LatexPrinter):
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return str(NOTATION.get(symbol.name) or super()._print_Symbol(symbol, style))

    def _hprint_Function(self, name: str) -> str:
        return str(NOTATION.get(name) or super()._hprint_Function(name))

    def _print_Function(self, applied: sp.Function, exp: str | None = None) -> str:
        name = applied.func.__name__
        if name in ("sin", "cos") and applied.args[0].is_Symbol:
            return rf"\{name}{f'^{{{exp}}}' if exp else ''} {self._print(applied.args[0])}"
        return str(super()._print_Function(applied, exp))

    def doprint(self, expression: Any) -> str:
        text = str(super().doprint(expression))
        for old, new in _REWRITES.items():
            text = text.replace(old, new)
        return text


def in_notation(expression: Any) -> str:
    """LaTeX for an expression in the symbols that users hold."""
    return _NotationPrinter().doprint(expression)


class _PagePrinter(_NotationPrinter):
    def _print_Parameter(self, symbol: Parameter) -> str:
        return str(LatexPrinter._print_Symbol(self, symbol))

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        if symbol.name in _DISTANCES:
            return f"{_DISTANCES[symbol.name]}^{{-1}}"
        return str(_NAMES.get(symbol.name) or super()._print_Symbol(symbol, style))

    def _print_Pow(self, power: sp.Pow) -> str:
        if power.base.is_Symbol and power.base.name in _DISTANCES:
            return f"{_DISTANCES[power.base.name]}^{{{-power.exp}}}"
        return str(super()._print_Pow(power))

    def _print_Function(self, applied: sp.Function, exp: str | None = None) -> str:
        name = applied.func.__name__
        if name in ("F", "Z"):
            return f"{name}_{{{self._print(applied.args[0])}}}" + (f"^{{{exp}}}" if exp else "")
        if name == "pairs":
            return " ".join(_pieces(applied))
        return str(super()._print_Function(applied, exp))


def latex(expression: Any) -> str:
    """LaTeX for an expression. Text passes through."""
    if isinstance(expression, str):
        return expression
    expression = sp.sympify(expression)
    tilt = {s: _TILT[s.name] for s in expression.free_symbols if s.name in _TILT}
    return _PagePrinter().doprint(expression.xreplace(tilt))


def width(text: str) -> float:
    """About how many letters wide some LaTeX is set."""
    text = re.sub(r"\\(left|right|Big|mathrm|mathsf|mathcal|bar|hat|check|tilde|text)\b", "", text)
    text = re.sub(r"\\(sin|cos|exp|qquad|sum)(?![a-z])", "xxx", text)
    text = re.sub(r"[-+=]", "xx", re.sub(r"\\(?!frac)[a-zA-Z]+", "x", text))
    text = re.sub(r"[\s_^]", "", text)
    while "{" in text:
        text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: max(m.groups(), key=len), text)
        text = re.sub(r"(?<!\\frac)(?<!\})\{([^{}]*)\}", r"\1", shorter := text)
        if text == shorter and not re.search(r"\\frac\{[^{}]*\}\{[^{}]*\}", text):
            text = re.sub(r"\{([^{}]*)\}(?!\{)", r"\1", text, count=1)
    return len(text.replace("\\frac", ""))


def _pieces(part: Any) -> Iterator[str]:
    """LaTeX for a part of an equation, in pieces between which a line may end."""
    if isinstance(part, sp.Function) and part.func.__name__ == "pairs":
        total, summand = part.args
        yield rf"\sum_{{n \ne {'0' if total == 0 else f'0, {total}'}}} \Big("
        yield from _pieces(summand)
        yield r"\Big)"
    elif isinstance(part, sp.Add):
        for index, term in enumerate(part.as_ordered_terms()):
            negative = term.could_extract_minus_sign()
            first, *rest = _pieces(-term if negative else term)
            if negative and (-term).is_Add:
                first, rest = rf"\left({latex(-term)}\right)", []
            yield f"{'- ' if negative else '+ ' if index else ''}{first}"
            yield from rest
    elif isinstance(part, sp.Mul) and width(latex(part)) > ROOM - 8:
        longest = max(part.args, key=lambda factor: width(latex(factor)))
        yield rf"{latex(part / longest)} \Big("
        yield from _pieces(longest)
        yield r"\Big)"
    else:
        yield latex(part)


def lines(parts: Sequence[Any]) -> list[str]:
    """The parts of an equation. A line ends only before a sign, or in place of a wide space."""
    runs = [""]
    for piece in (piece for part in parts for piece in _pieces(part)):
        if piece.startswith(("+", "-", "=", r"\qquad")) and not runs[-1].endswith(("=", "(")):
            runs.append(piece)
        else:
            runs[-1] += f" {piece}"
    statements = re.split(r"(?=\\qquad)", "\n".join(runs))
    found = [""]
    for statement in statements:
        if found[-1] and width(found[-1] + statement) > ROOM:
            found.append("")
            statement = statement.removeprefix(r"\qquad")
        for run in filter(None, statement.split("\n")):
            if found[-1] and width(found[-1] + run) > ROOM:
                found.append(r"\quad {}")
            found[-1] += f" {run}"
    return [" ".join(line.split()) for line in found]
