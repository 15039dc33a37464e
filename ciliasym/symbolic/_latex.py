"""LaTeX in the notation of the derivation page."""

from typing import Any

import sympy as sp

from ciliasym._base import checks
from ciliasym._base.errors import InputError
from ciliasym.derive.page.latex import in_notation
from ciliasym.symbolic._beat import PhaseTransform
from ciliasym.symbolic._elastic import ElasticPair, ElasticReduction
from ciliasym.symbolic._fluid import Kernels
from ciliasym.symbolic._waves import Pair, Wave

# What each field of a result equals. A field that is an equation names itself.
_SUBJECTS: dict[type, tuple[str, ...]] = {
    PhaseTransform: (r"\bar\varphi", r"\varphi", r"\frac{\bar\Omega}{\Omega_0}"),
    Kernels: ("g_0", "g_1", "g_2", "g_3", "M", "S"),
    Wave: tuple(
        rf"\frac{{{rate}}}{{\bar\Omega}}" for rate in (r"\omega", r"\sigma", r"\mathrm{Re}\,\sigma")
    ),
    Pair: (r"\frac{1}{\bar\Omega} \frac{d\Delta}{dt}", r"\frac{U}{\bar\Omega}"),
    ElasticReduction: (r"\Omega", r"\frac{\partial \dot\varphi}{\partial v}", ""),
    ElasticPair: (r"\frac{d\Delta}{dt}", r"\lambda"),
}


def latex(expression: Any) -> str:
    r"""LaTeX in the notation of the derivation page, where `radius` is a and `size` is β.

    Parameters
    ----------
    expression : sympy.Expr, sympy.Matrix, sympy.Eq, or a whole result such as a `Wave`
        Symbols of your own are printed as SymPy prints them.

    Returns
    -------
    str
        Without dollar signs. A whole result gives aligned equations, one for each field.

    Raises
    ------
    InputError
        If `expression` is not one of SymPy's, a number, or a list or tuple of those.

    Examples
    --------
    >>> print(cs.symbolic.latex(cs.symbolic.wave(cs.Unbounded, harmonics=()).frequency
    ...     .subs({"x": 1, "y": 0})))
    \frac{3 \beta \cos k_x}{2} + 1
    """
    if type(expression) in _SUBJECTS:
        rows = (
            map(in_notation, field.args) if field.is_Equality else (subject, in_notation(field))
            for subject, field in zip(
                _SUBJECTS[type(expression)], sp.Tuple(*expression), strict=True
            )
        )
        body = r" \\ ".join(" &= ".join(sides) for sides in rows)
        return rf"\begin{{aligned}} {body} \end{{aligned}}"
    parts = expression if isinstance(expression, list | tuple) else [expression]
    if not all(
        isinstance(part, sp.Basic | sp.MatrixBase | int | float | complex) for part in parts
    ):
        raise InputError(
            f"expression = {checks.shown(expression)} is not SymPy's; give an expression, a "
            "Matrix, an equation or a result of ciliasym.symbolic"
        )
    return in_notation(expression)
