"""Evaluate expressions together with a running bound on their round-off."""

import operator
from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import Any, NamedTuple

import sympy as sp

from ciliasym.derive.rounding.arithmetic import Floats, Special, special


class Bounded(NamedTuple):
    """A number, its rough size, and how far it may be from the truth. A condition is 1 or 0."""

    value: Any
    size: Any
    error: Any


class Calculation:
    """Expressions in some `variables`, as a list of single operations."""

    def __init__(self, variables: Sequence[sp.Symbol], results: Sequence[sp.Expr]) -> None:
        self._count = len(variables)
        self._steps: dict[tuple[Any, ...], int] = {}  # (rule, setting, *operands): its own index
        self._names = {symbol: index for index, symbol in enumerate(variables)}
        shared, results = sp.cse(list(results), sp.numbered_symbols("shared"))
        for name, value in shared:
            self._names[name] = self._index(value)
        self._results = [self._index(each) for each in results]

    def __call__(self, arithmetic: Floats, *floats: Any) -> list[Bounded]:
        with arithmetic.in_use():
            known = [_bounded(arithmetic, arithmetic.given(each), 0) for each in floats]
            for rule, setting, *operands in self._steps:
                known.append(rule(arithmetic, setting, *(known[index] for index in operands)))
        return [known[index] for index in self._results]

    def _step(self, rule: Callable[..., Bounded], *operands: int, setting: Any = None) -> int:
        return self._steps.setdefault((rule, setting, *operands), self._count + len(self._steps))

    def _index(self, e: sp.Basic) -> int:
        """Add the steps that compute `e`, and say where its value will be."""
        index, step = self._index, self._step
        if e.is_Symbol:
            return self._names[e]
        if e is sp.true or e is sp.false:
            return index(sp.Integer(e is sp.true))
        if isinstance(e, sp.Expr) and e.is_number:
            return step(_constant, setting=e)
        if e.is_Mul and e.args[0] == -1:
            return step(_negative, index(sp.Mul(*e.args[1:])))
        if e.is_Add or e.is_Mul:
            rule = _sum if e.is_Add else _product
            return reduce(lambda a, b: step(rule, a, b), map(index, e.args))
        if e.is_Pow and e.exp.is_Rational and e.exp.q <= 2:
            base = index(e.base) if e.exp.q == 1 else step(_root, index(e.base))
            return self._power(base, e.exp.p)
        if isinstance(e, sp.Rel):
            gap = step(_sum, index(e.lhs), step(_negative, index(e.rhs)))
            return step(_comparison, gap, setting=_COMPARISONS[e.rel_op])
        if choice := _as_choice(e):
            return step(_choice, *map(index, choice))
        variables = {n: sp.Symbol(f"a{n}") for n, part in enumerate(e.args) if part.free_symbols}
        formula = e.func(*(variables.get(n, part) for n, part in enumerate(e.args)))
        function = special(tuple(variables.values()), formula)
        return step(_special, *(index(e.args[n]) for n in variables), setting=function)

    def _power(self, base: int, exponent: int) -> int:
        if exponent < 0:
            return self._power(self._step(_inverse, base), -exponent)
        if exponent == 1:
            return base
        lower = exponent // 2
        return self._step(_product, self._power(base, lower), self._power(base, exponent - lower))


_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def _as_choice(e: sp.Basic) -> tuple[sp.Basic, ...]:
    """A condition, the value if it holds and the value if not. Empty if `e` is no choice."""
    first, *others = e.args
    if isinstance(e, sp.Piecewise):
        return first.cond, first.expr, sp.Piecewise(*others, evaluate=False) if others else sp.nan
    if isinstance(e, sp.ITE):
        return tuple(e.args)
    if isinstance(e, sp.Not):
        return first, sp.false, sp.true
    if isinstance(e, sp.Abs):
        return sp.Lt(first, 0, evaluate=False), -first, first
    if not isinstance(e, sp.And | sp.Or | sp.Max | sp.Min):
        return ()
    rest = e.func(*others)
    if isinstance(e, sp.And | sp.Or):
        return (first, rest, sp.false) if isinstance(e, sp.And) else (first, sp.true, rest)
    return (sp.Gt if isinstance(e, sp.Max) else sp.Lt)(first, rest, evaluate=False), first, rest


def _bounded(arithmetic: Floats, value: Any, error: Any) -> Bounded:
    return Bounded(value, abs(arithmetic.rough(value)), error)


def _rounded(arithmetic: Floats, value: Any, inherited: Any) -> Bounded:
    size = abs(arithmetic.rough(value))
    return Bounded(value, size, inherited + arithmetic.epsilon * size)


@cache
def _constant(arithmetic: Floats, number: sp.Expr) -> Bounded:
    value = arithmetic.constant(number)
    is_exact = number.is_Integer and abs(number) <= 2**53
    return (_bounded if is_exact else _rounded)(arithmetic, value, 0)


def _negative(_arithmetic: Floats, _: None, a: Bounded) -> Bounded:
    return a._replace(value=-a.value)


def _sum(arithmetic: Floats, _: None, a: Bounded, b: Bounded) -> Bounded:
    return _rounded(arithmetic, a.value + b.value, a.error + b.error)


def _product(arithmetic: Floats, _: None, a: Bounded, b: Bounded) -> Bounded:
    return _rounded(arithmetic, a.value * b.value, a.error * (b.size + b.error) + a.size * b.error)


def _inverse(arithmetic: Floats, _: None, a: Bounded) -> Bounded:
    value = arithmetic.inverse(a.value)
    size = abs(arithmetic.rough(value))
    share = a.error * size
    error = arithmetic.where(
        share < 0.5, size * (share * (1 + 2 * share) + arithmetic.epsilon), arithmetic.infinity
    )
    return Bounded(value, size, arithmetic.where(size == 0, arithmetic.tiny, error))


def _root(arithmetic: Floats, _: None, a: Bounded) -> Bounded:
    value = arithmetic.sqrt(a.value)
    least = arithmetic.rough(value) + arithmetic.sqrt(a.error + arithmetic.tiny)
    return _rounded(arithmetic, value, a.error / least)


def _comparison(arithmetic: Floats, holds: Callable[..., Any], gap: Bounded) -> Bounded:
    truth = arithmetic.given(1.0 * holds(arithmetic.rough(gap.value), 0))
    return _bounded(arithmetic, truth, arithmetic.where(gap.size >= gap.error, 0, 1))


def _choice(arithmetic: Floats, _: None, condition: Bounded, a: Bounded, b: Bounded) -> Bounded:
    where, holds = arithmetic.where, condition.size > 0
    either = abs(arithmetic.rough(a.value + -b.value)) + a.error + b.error
    error = where(condition.error == 0, where(holds, a.error, b.error), either)
    return _bounded(arithmetic, where(holds, a.value, b.value), error)


def _special(arithmetic: Floats, function: Special, *operands: Bounded) -> Bounded:
    """The error of each operand counts by the function's slope, measured across that error."""
    value, error = arithmetic.special(function, [each.value for each in operands])
    rough = [arithmetic.rough(each.value) for each in operands]
    middle = arithmetic.rough(value)
    for n, operand in enumerate(operands):
        step = (
            operand.error
            + arithmetic.sqrt(arithmetic.rough_epsilon) * operand.size
            + arithmetic.tiny
        )
        change = arithmetic.rough_epsilon * abs(middle)
        for side in rough[n] - step, rough[n] + step:
            change = (
                change
                + abs(arithmetic.roughly(function, [*rough[:n], side, *rough[n + 1 :]]) - middle)
                / 2
            )
        error = error + arithmetic.where(operand.error == 0, 0, change * (operand.error / step))
    return _bounded(arithmetic, value, error + arithmetic.tiny)
