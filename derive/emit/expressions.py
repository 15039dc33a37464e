"""Anyone's SymPy expression, as a function that is generated like the package's own."""

import keyword
import re
from collections.abc import Sequence
from functools import cache
from types import ModuleType
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import BooleanAtom

from ciliasym.derive.emit import support, twins
from ciliasym.derive.emit.modules import Function, Module, module_source
from ciliasym.derive.emit.printer import SPECIAL, call
from ciliasym.derive.emit.steps import Step

_RESERVED = {"np", "root", "twins", *SPECIAL, *vars(support)}
_UNEVALUATED = (AppliedUndef, sp.Derivative, sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Order)
_DEFERRED = (sp.Subs, sp.Determinant, sp.Trace, sp.UnevaluatedExpr)
_ARITHMETIC = (sp.Symbol, sp.Number, sp.NumberSymbol, type(sp.I), sp.Add, sp.Mul, sp.Pow)
_CHOICES = (sp.Max, sp.Min, ExprCondPair, sp.Rel, BooleanAtom, sp.And, sp.Or, sp.Not, sp.ITE)
_ORDERED = (sp.Max, sp.Min, sp.Heaviside, sp.atan2, sp.Lt, sp.Le, sp.Gt, sp.Ge)
_ALWAYS_REAL = (sp.Abs, sp.re, sp.im, sp.arg, sp.Rel, *_ORDERED)
_LARGEST_INTEGER = 2**63 - 1  # that NumPy and numba take


def function_of(
    name: str, arguments: Sequence[sp.Symbol], result: Any, doc: str, real: bool = True
) -> Function:
    """A function to generate, for `real` arguments or any. ValueError says what cannot be done.

    Symbols are matched by name.
    """
    several = isinstance(result, tuple | list | sp.MatrixBase)
    whole = sp.Tuple(*map(worked_out, result if several else [result]))
    dummies = {symbol.name for symbol in whole.free_symbols if symbol.is_Dummy}
    for shared in sorted(dummies):
        if sum(symbol.name == shared for symbol in whole.free_symbols) > 1:
            raise ValueError(f"two of its symbols are named {shared}; rename one")
    names = [argument.name for argument in arguments]
    if len(set(names)) < len(names):
        raise ValueError(f"its arguments {', '.join(names)} repeat a name; give each once")
    if loose := sorted({symbol.name for symbol in whole.free_symbols} - set(names)):
        raise ValueError(
            f"it holds {', '.join(loose)} besides {', '.join(names)}; set each with subs()"
        )
    safe = {name: sp.Symbol(_identifier(name, index)) for index, name in enumerate(names)}
    whole = whole.xreplace({symbol: safe[symbol.name] for symbol in whole.free_symbols})
    whole, steps = _with_named_roots(_with_twins(_with_floats(whole), real))
    if isinstance(result, sp.MatrixBase):
        result = sp.Matrix(*result.shape, list(whole))
    else:
        result = type(result)(whole) if isinstance(result, tuple | list) else whole[0]
    return Function(name, list(safe.values()), result, doc, steps)


def worked_out(entry: sp.Expr) -> sp.Expr:
    """`entry` in numbers, functions and conditions alone. ValueError names any other part."""
    entry = entry.replace(lambda e: isinstance(e, _DEFERRED), lambda e: e.doit())
    entry = entry.replace(sp.Contains, lambda element, among: among.as_relational(element))
    logic = sp.Xor | sp.Implies | sp.Equivalent
    entry = entry.replace(lambda e: isinstance(e, logic), lambda e: e.to_nnf(simplify=False))
    for part in sorted(entry.atoms(*_UNEVALUATED), key=str):
        raise ValueError(f"{part} has no formula; work it out with doit(), subs() or removeO()")
    if entry.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise ValueError("it holds NaN or infinity; take the limit first")
    for part in sp.preorder_traversal(entry):
        kind = type(part).__name__
        is_sympys = isinstance(part, sp.Function) and getattr(sp, kind, None) is type(part)
        if not (is_sympys or isinstance(part, _ARITHMETIC + _CHOICES)):
            raise ValueError(f"no NumPy name is known for {kind}; rewrite it in terms of others")
    return entry


def _with_floats(whole: sp.Tuple) -> sp.Tuple:
    """Work out the constants that NumPy might not: they may be complex, or too large for it."""

    def is_awkward(e: sp.Basic) -> bool:
        if e.is_Rational:
            return bool(max(abs(e.p), e.q) > _LARGEST_INTEGER)
        is_power = e.is_Pow and not e.base.is_positive
        return bool((is_power or isinstance(e, sp.Function)) and e.is_number)

    return whole.replace(is_awkward, lambda constant: constant.evalf(20))


def _with_twins(whole: sp.Tuple, real: bool) -> sp.Tuple:
    """Hand to `twins` each function that may meet a complex number and would then go wrong."""

    @cache
    def is_complex(e: sp.Basic) -> bool:
        if e.is_Atom:
            return e is sp.I or (e.is_Symbol and not real)
        return not isinstance(e, _ALWAYS_REAL) and any(map(is_complex, e.args))

    @cache
    def rewritten(e: sp.Basic) -> sp.Basic:
        if e.is_Atom or (real and not e.has(sp.I)):
            return e
        name, parts = type(e).__name__, [*map(rewritten, e.args)]
        if not any(map(is_complex, e.args)):
            return e.func(*parts)
        if isinstance(e, _ORDERED):
            return e.func(*(call("twins.real", p) if p.free_symbols else p for p in parts))
        if e.is_Pow and e.exp.is_Rational and e.exp.q == 2:
            return call("twins.sqrt", parts[0]) ** e.exp.p
        if e.is_Pow and not e.exp.is_Integer:
            return call("twins.power", *parts)
        return call(f"twins.{name}", *parts) if hasattr(twins, name) else e.func(*parts)

    return rewritten(whole)


def _identifier(name: str, index: int) -> str:
    """`name`, unless Python or the generated code has another use for it."""
    taken = re.fullmatch(r"_.*|.*_\d+|(w|root|argument)\d+", name) or name in _RESERVED
    usable = name.isascii() and name.isidentifier() and not keyword.iskeyword(name) and not taken
    return name if usable else f"argument{index}"


def _with_named_roots(expression: sp.Basic) -> tuple[sp.Basic, list[Step]]:
    """Write b**(n/2) as a power of one square root: NumPy's general power is far slower."""
    roots: dict[sp.Expr, sp.Symbol] = {}

    def named(power: sp.Pow) -> sp.Expr:
        root = roots.setdefault(power.base, sp.Symbol(f"root{len(roots)}"))
        return root**power.exp.p

    def is_root(e: sp.Basic) -> bool:
        return bool(e.is_Pow and e.exp.is_Rational and e.exp.q == 2 and e.base.free_symbols)

    expression = expression.replace(is_root, named)
    return expression, [(root, sp.sqrt(base)) for base, root in roots.items()]


def source_of(functions: Sequence[Function]) -> str:
    """The text of a module with these functions, without the banner of the package's own."""
    try:
        text = module_source(Module("", "Generated by ciliasym.", functions))
    except NotImplementedError as error:
        raise ValueError(f"{error}; rewrite() it in terms of others") from None
    _, doc, rest = text.split("\n", 2)
    imports = "\nfrom ciliasym.derive.emit import twins\n" * ("twins." in rest)
    return f"{doc}\n{imports}{rest}"


def module_of(functions: Sequence[Function]) -> ModuleType:
    """The functions, ready to call. The module's `source` is their text."""
    return loaded(source_of(functions))


def loaded(source: str) -> ModuleType:
    """The module of this generated text, which it keeps as its `source`."""
    module = ModuleType("generated_by_ciliasym")
    vars(module)["source"] = source
    exec(compile(source, "<generated by ciliasym>", "exec"), vars(module))
    return module


def is_arithmetic(function: Function) -> bool:
    """Whether it needs no more than + − × ÷, whole powers and square roots."""
    whole = sp.Tuple(*(value for _, value in function.steps), *function.result)
    exponents = {power.exp for power in whole.atoms(sp.Pow) if power.free_symbols} - {sp.S.Half}
    return not whole.atoms(sp.Function, sp.Max, sp.Min) and all(e.is_Integer for e in exponents)
