"""Turn derived expressions into Python modules."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import sympy as sp

from ciliasym.derive.emit import support
from ciliasym.derive.emit.names import for_parameters, require_distinct
from ciliasym.derive.emit.printer import SPECIAL, source
from ciliasym.derive.emit.steps import Step, shared_subexpressions

BANNER = "Written by `ciliasym derive`. Do not edit: change derive/ and run it again."
WIDTH = 100
_RELEASED_TOGETHER = 3


@dataclass(frozen=True)
class Function:
    """A function to generate.

    `result` is an expression, a tuple of them (several results), a list (a last axis) or a
    Matrix (two last axes). It may use the symbols that `steps` define, in order.
    Arguments broadcast, except for the last `constants` of them. A "scalar" `kind` gets a bare
    body for compiled loops. A "helper" takes its arrays as they come, and is cached if all of
    them are constants.
    """

    name: str
    arguments: Sequence[sp.Symbol]
    result: Any
    doc: str
    steps: Sequence[Step] = ()
    constants: int = 0
    kind: Literal["public", "helper", "scalar"] = "public"

    def with_scalar_twin(self) -> list["Function"]:
        """This function, and a copy that numba can compile, which gives entries row by row."""
        doc = f"`{self.name}` for single numbers, in plain arithmetic that numba can compile."
        result = self.result
        result = tuple(result) if isinstance(result, list | sp.MatrixBase) else result
        name = f"{self.name}_scalar"
        return [self, Function(name, self.arguments, result, doc, self.steps, kind="scalar")]

    def with_usable_names(self) -> "Function":
        """With each `Parameter` under a name that nothing else in the function has."""
        several = isinstance(self.result, tuple | list)
        body = sp.Tuple(sp.Tuple(*self.result) if several else self.result, *self.steps)
        if not (renamed := for_parameters(self.arguments, body)):
            return self
        result, *steps = body.xreplace(renamed)
        return replace(
            self,
            arguments=[renamed.get(argument, argument) for argument in self.arguments],
            result=type(self.result)(result) if several else result,
            steps=[(old[0], new[1]) for old, new in zip(self.steps, steps, strict=True)],
        )


@dataclass(frozen=True)
class Module:
    """A file to generate, by its dotted name. `uses` are the modules that it may call."""

    name: str
    doc: str
    functions: Sequence[Function]
    uses: Sequence["Module"] = ()
    facts: Sequence[tuple[str, object]] = ()  # constants that it states


def module_source(module: Module) -> str:
    """The text of a generated module."""
    callables = {function.name for each in (module, *module.uses) for function in each.functions}
    body = "\n\n\n".join(
        _function_source(f.with_usable_names(), callables) for f in module.functions
    )
    names = {node.id for node in ast.walk(ast.parse(body)) if isinstance(node, ast.Name)}
    libraries = ["import numpy as np"] * ("np" in names) + _import("scipy.special", SPECIAL, names)
    offered = {used.name: [function.name for function in used.functions] for used in module.uses}
    offered["_support"] = [
        "Array",
        *(name for name, value in vars(support).items() if inspect.isfunction(value)),
    ]
    siblings = [
        line
        for name in sorted(offered)
        for line in _import(f"ciliasym.generated.{name}", offered[name], names)
    ]
    head = [f'# {BANNER}\n"""{module.doc}"""', "\n".join(libraries), "\n".join(siblings)]
    head.append("\n".join(f"{name} = {value!r}" for name, value in module.facts))
    return "\n\n".join(filter(None, head)) + f"\n\n\n{body}\n"


def package_source(doc: str, **facts: object) -> str:
    """The text of an __init__.py that states some constants."""
    lines = "".join(f"{name} = {value!r}\n" for name, value in facts.items())
    return f'# {BANNER}\n"""{doc}"""\n' + (f"\n{lines}" if lines else "")


def package_sources() -> dict[str, str]:
    """The files of the generated package that hold no formula."""
    return {
        "__init__.py": package_source("NumPy functions that `ciliasym.derive` wrote."),
        "_support.py": f"# {BANNER}\n{inspect.getsource(support)}",
    }


def _import(module: str, offered: Sequence[str], used: set[str]) -> list[str]:
    names = sorted(used.intersection(offered))
    line = f"from {module} import {', '.join(names)}"
    if len(line) > WIDTH:
        line = f"from {module} import (\n" + "".join(f"    {name},\n" for name in names) + ")"
    return [line] if names else []


def _function_source(function: Function, callables: set[str]) -> str:
    scalar = function.kind == "scalar"
    on_arrays = function.constants < len(function.arguments)
    steps, entries = shared_subexpressions(function.steps, function.result, on_arrays)
    needed = set().union(*(value.free_symbols for value in [*dict(steps).values(), *entries]))
    defined = [*function.arguments, *(name for names, _ in steps for name in names)]
    if missing := sorted(set(map(str, needed - set(defined))) - callables):
        raise ValueError(
            f"{function.name} uses {', '.join(missing)}, which it does not define. "
            "Add an argument or a step, with the same SymPy assumptions."
        )
    lines = [
        f"{', '.join(str(name) if name in needed else '_' for name in names)} = {source(value)}"
        for names, value in steps
    ]
    if on_arrays and not scalar:
        lines = list(_with_releases(lines, steps, entries))
    lines += _return_statement(function, steps, entries, keep_shape=not scalar)
    require_distinct(function.name, defined, lines)
    kind = "float" if scalar else "Array"
    returns = kind
    if isinstance(function.result, tuple):
        returns = f"tuple[{', '.join([kind] * len(entries))}]"
    arguments = ", ".join(f"{argument}: {kind}" for argument in function.arguments)
    head = f"def {function.name}({arguments}) -> {returns}:"
    if len(head) > WIDTH:
        listed = "".join(f"    {argument}: {kind},\n" for argument in function.arguments)
        head = f"def {function.name}(\n{listed}) -> {returns}:"
    if function.kind == "public":
        head = f"@pointwise({len(function.arguments) - function.constants})\n{head}"
    elif not on_arrays:
        head = f"@remembered\n{head}"
    doc = f'"""{inspect.cleandoc(function.doc)}\n\n{_cost(lines)}\n"""'
    body = "\n".join([doc, *map(_wrapped, lines)])
    return f"{head}\n{textwrap.indent(body, '    ')}"


def _with_releases(lines: list[str], steps: list[Step], entries: list[sp.Expr]) -> Iterator[str]:
    """Delete spent arrays, so that the next ones reuse memory that is still in the cache."""
    last_use = {name: n for n, (_, value) in enumerate(steps) for name in value.free_symbols}
    returned, spent = sp.Tuple(*entries).free_symbols, []
    local = [name for names, _ in steps for name in names if name not in returned]
    for n, line in enumerate(lines):
        yield line
        spent += [str(name) for name in local if last_use.get(name) == n]
        if len(spent) >= _RELEASED_TOGETHER:
            yield from (f"del {part.rstrip(',')}" for part in textwrap.wrap(", ".join(spent), 90))
            spent = []


def _wrapped(line: str) -> str:
    """Break a long statement, or a long entry of a list, before a sign or after a comma."""
    if len(line) + 4 <= WIDTH:
        return line
    start, value = re.split(r"(?<== )|(?<=^return )|(?<=^    )", line, maxsplit=1)
    room, pieces = WIDTH - 12, []
    while len(value) > room and (breaks := list(re.finditer(r"(?<=,) | (?=[-+] )", value))):
        fitting = [found.start() for found in breaks if room // 4 < found.start() <= room]
        # The last break among those inside the fewest brackets.
        cut = min(
            reversed(fitting or [breaks[0].start()]),
            key=lambda end: value.count("(", 0, end) - value.count(")", 0, end),
        )
        pieces.append(value[:cut])
        value = value[cut + 1 :]
    pieces.append(value)
    if start.strip():
        return "\n    ".join([f"{start}(", *pieces]) + "\n)"
    return start + "\n        ".join(pieces)


def _return_statement(
    function: Function, steps: list[Step], entries: list[sp.Expr], keep_shape: bool
) -> list[str]:
    points = function.arguments[: len(function.arguments) - function.constants]

    def unused(*values: sp.Expr) -> str:
        reached = set().union(*(value.free_symbols for value in values))
        for targets, value in reversed(steps):
            if reached.intersection(targets):
                reached |= value.free_symbols
        return "".join(f", {point}" for point in points if keep_shape and point not in reached)

    def alone(entry: sp.Expr) -> str:
        return f"shaped({source(entry)}{unused(entry)})" if unused(entry) else source(entry)

    result = function.result
    if isinstance(result, sp.MatrixBase):
        texts = [source(entry) for entry in entries]
        rows = [", ".join(texts[row * result.cols :][: result.cols]) for row in range(result.rows)]
        return ["return matrix([", *(f"    [{row}]," for row in rows), f"]{unused(*entries)})"]
    if isinstance(result, list):
        return ["return vector([", *(f"    {source(e)}," for e in entries), f"]{unused(*entries)})"]
    if isinstance(result, tuple):
        return ["return (", *(f"    {alone(entry)}," for entry in entries), ")"]
    return [f"return {alone(entries[0])}"]


def _cost(lines: list[str]) -> str:
    nodes = list(ast.walk(ast.parse("\n".join(lines))))
    calls = sum(isinstance(node, ast.Call) for node in nodes)
    return f"Operations: {sum(isinstance(node, ast.BinOp) for node in nodes)}. Calls: {calls}."
