"""Keep a user's names apart from those of the generated code."""

import ast
import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from ciliasym.derive.emit import support
from ciliasym.derive.emit.printer import SPECIAL
from ciliasym.derive.symbols import Parameter

_ALWAYS_TAKEN = {"np", *keyword.kwlist, *SPECIAL, *vars(support)}


def for_parameters(arguments: Sequence[sp.Symbol], body: sp.Basic) -> dict[sp.Symbol, sp.Symbol]:
    """A symbol for each `Parameter`: of its own name, unless the function has a use for that."""
    parameters = [argument for argument in arguments if isinstance(argument, Parameter)]
    if not parameters:
        return {}
    ours = {symbol.name for symbol in (body.free_symbols | set(arguments)) - set(parameters)}
    ours |= {call.name for call in body.atoms(AppliedUndef)} | _ALWAYS_TAKEN
    every, renamed = ours | {parameter.name for parameter in parameters}, {}
    for index, parameter in enumerate(parameters):
        name = parameter.name
        if name in ours or _may_be_a_step(name, every) or not _is_own_identifier(name):
            name = f"parameter{index}"
            while name in every:
                name += "_"
        renamed[parameter] = sp.Symbol(name, **parameter.assumptions0)
    return renamed


def _may_be_a_step(name: str, others: set[str]) -> bool:
    """`steps` calls its temporaries _0 and then w0, and the square of x it calls x_2."""
    base = re.sub(r"_\d+$", "", name)
    return bool(re.fullmatch(r"_.*|w\d+|parameter\d.*", name)) or (base != name and base in others)


def _is_own_identifier(name: str) -> bool:
    """Python takes some different characters for one, such as the micro sign and mu."""
    return name.isidentifier() and unicodedata.normalize("NFKC", name) == name


def require_distinct(function: str, defined: Sequence[sp.Symbol], lines: Sequence[str]) -> None:
    """Refuse a body in which one name would stand for two things."""
    uses = Counter(map(str, defined))
    calls = (node.func for node in ast.walk(ast.parse("\n".join(lines))) if type(node) is ast.Call)
    uses.update({"np", *(call.id for call in calls if isinstance(call, ast.Name))})
    if twice := sorted(name for name, count in uses.items() if count > 1):
        raise ValueError(f"{function} has two meanings for {', '.join(twice)}; rename one")
