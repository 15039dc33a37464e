"""Order a formula into short steps, none of which is computed twice."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

# A named intermediate value, or several that one call returns.
Step = tuple[Any, sp.Expr]


def _entries(result: Any) -> list[sp.Expr]:
    several = isinstance(result, tuple | list | sp.MatrixBase)
    return [sp.sympify(entry) for entry in (result if several else [result])]


def shared_subexpressions(
    given: Sequence[Step], result: Any, repeated: bool
) -> tuple[list[Step], list[sp.Expr]]:
    """The steps that the result needs, with repeated parts computed once, and the result.

    Without `repeated` there is no search for such parts: a table is computed only once anyway.
    """
    targets = [names if isinstance(names, tuple) else (names,) for names, _ in given]
    values = [sp.sympify(value) for _, value in given] + _entries(result)
    powers: dict[sp.Expr, sp.Expr] = {}
    values = [_multiply_out_powers(value, powers) for value in values]
    shared: list[Step] = []
    if repeated:
        shared, values = sp.cse(values, symbols=sp.numbered_symbols("_"))
    automatic, values = _inline_trivial([*powers.items(), *shared], values)
    steps = [((name,), value) for name, value in automatic]
    steps += zip(targets, values, strict=False)
    entries = values[len(targets) :]
    steps = list(_in_order_of_need(entries, {n: step for step in steps for n in step[0]}))
    temporaries = [names[0] for names, _ in steps if re.fullmatch(r"_\d+", str(names[0]))]
    renamed = dict(zip(temporaries, sp.numbered_symbols("w"), strict=False))
    return (
        [(sp.Tuple(*names).xreplace(renamed), value.xreplace(renamed)) for names, value in steps],
        [entry.xreplace(renamed) for entry in entries],
    )


def _inline_trivial(steps: list[Step], values: list[sp.Expr]) -> tuple[list[Step], list[sp.Expr]]:
    """Put back what deserves no name: constants, and squares that are used once."""
    everything = [*(value for _, value in steps), *values]
    uses = Counter(node for value in everything for node in sp.preorder_traversal(value))
    kept = []
    inlined: dict[sp.Symbol, sp.Expr] = {}
    for name, value in steps:
        value = value.xreplace(inlined)
        root = value.base if value.is_Pow and value.exp == 2 else None
        once = root and uses[name] == 1
        needed = once and any(name in other.free_symbols and other.has(root) for _, other in steps)
        if not value.free_symbols or (once and not needed):
            inlined[name] = value
        else:
            kept.append((name, value))
    return kept, [value.xreplace(inlined) for value in values]


def _multiply_out_powers(value: sp.Expr, powers: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Name x**3 and above as products: NumPy's general power is many times slower."""

    def named(base: sp.Symbol, exponent: int) -> sp.Symbol:
        if exponent == 1:
            return base
        name = sp.Symbol(f"{base}_{exponent}")
        if name not in powers:
            lower = 1 if exponent <= 3 else 2
            powers[name] = named(base, exponent - lower) * named(base, lower)
        return name

    return value.replace(
        lambda e: e.is_Pow and e.base.is_Symbol and e.exp.is_Integer and abs(e.exp) > 1,
        lambda e: named(e.base, abs(int(e.exp))) ** sp.sign(e.exp),
    )


def _in_order_of_need(values: Sequence[sp.Expr], pending: dict[sp.Symbol, Step]) -> Iterator[Step]:
    rank = {name: position for position, name in enumerate(pending)}
    needed = {name for value in values for name in value.free_symbols if name in pending}
    for name in sorted(needed, key=rank.__getitem__):
        if name in pending:
            targets, value = pending[name]
            for target in targets:
                del pending[target]
            yield from _in_order_of_need([value], pending)
            yield targets, value
