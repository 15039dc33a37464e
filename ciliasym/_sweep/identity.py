"""A digest of a function and the data it uses, the same in every process.

It tells whether a checkpoint belongs to a sweep. The bytes of a pickle would not do: they change
with line numbers, caches and the order of sets.
"""

import dataclasses
import dis
import hashlib
import sys
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, np.dtype)
_DEEPEST = 100


def digest(value: Any) -> str:
    return _Digester().of(value)


class _Digester:
    def __init__(self) -> None:
        self._depth = 0
        self._seen: dict[int, tuple[Any, str]] = {}  # holding each object keeps its id its own

    def of(self, value: Any) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, _PLAIN):
            return _hashed(repr(value))
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "enclosing"  # what a cycle finds
            self._depth += 1
            parts = self._parts(value) if self._depth <= _DEEPEST else []
            self._depth -= 1
            self._seen[id(value)] = value, _hashed(" ".join(parts))
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[str]:
        if isinstance(value, set | frozenset):
            return ["set", *sorted(map(self.of, value))]
        if isinstance(value, np.ndarray) and value.dtype.kind not in "OT":
            content = hashlib.sha256(value.tobytes()).hexdigest()
            return [value.dtype.str, str(value.shape), content]
        return [self.of(part) for part in _contents(value)]


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:32]


def _contents(value: Any) -> list[Any]:
    """What makes `value` the thing it is."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, np.ndarray):
        return [value.tolist()]
    if isinstance(value, PurePath):
        return [value.as_posix()]
    if isinstance(value, ModuleType):
        return [value.__name__]
    if isinstance(value, type):
        return _class_contents(value)
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, FunctionType):
        return _function_contents(value)
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if type(value).__module__.startswith("xarray.") and hasattr(value, "to_dict"):
        return [value.to_dict(data="array")]
    if isinstance(value, Mapping):
        return list(value.items())
    if callable(value) and hasattr(value, "__wrapped__"):  # compiled or cached
        return [value.__wrapped__]
    if isinstance(value, partial):
        return [value.func, value.args, sorted(value.keywords.items())]
    return [type(value), _state(value)]


def _state(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name, None) for field in dataclasses.fields(value)}
    try:
        recipe = value.__reduce_ex__(4)
    except Exception:  # an open file or a lock, which has no bearing on results
        return None
    if isinstance(recipe, str):
        return recipe
    return [list(part) if isinstance(part, Iterator) else part for part in recipe[1:]]


def _function_contents(function: FunctionType) -> list[Any]:
    """A library's function is known by its name; the user's own by its code and its globals."""
    enclosed = [_held_by(cell) for cell in function.__closure__ or ()]
    if _is_library(str(function.__globals__.get("__name__"))):
        return [function.__qualname__, enclosed]
    names = sorted(set(_names_in(function.__code__)) & function.__globals__.keys())
    used = {name: function.__globals__[name] for name in names}
    return [function.__code__, function.__defaults__, function.__kwdefaults__, enclosed, used]


def _class_contents(kind: type) -> list[Any]:
    if _is_library(kind.__module__):
        return [kind.__name__]
    members = {
        name: getattr(member, "fget", None) or member  # a property is known by its getter
        for name, member in vars(kind).items()
        if isinstance(member, FunctionType) or not name.startswith(("__", "_abc"))
    }
    return [kind.__name__, kind.__bases__, members]


def _is_library(module: str) -> bool:
    package = module.partition(".")[0]
    folders = PurePath(getattr(sys.modules.get(module), "__file__", None) or "").parts
    installed = module != "__main__" and not {"site-packages", "dist-packages"}.isdisjoint(folders)
    return installed or package == "ciliasym" or package in sys.stdlib_module_names


def _held_by(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # not assigned yet
        return None


def _names_in(code: CodeType) -> Iterator[str]:
    """The globals that `code` reads. Attribute names are left out: they may match by chance."""
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
