"""A digest of a function and the data it uses, the same in every process.

It tells whether a checkpoint belongs to a sweep. The bytes of a pickle would not do: they change
with line numbers, caches and the order of sets. How anything is digested is part of the format of
checkpoints, and must not change.
"""

import dataclasses
import dis
import hashlib
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ciliasym._sweep.sources import fingerprints, is_library
from ciliasym._sweep.stored_forms import Digest, Release, stored_form

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, np.dtype)
_DEEPEST = 100  # objects within objects
# Fields that our classes gained after the first release. At their defaults they are left out, so
# that what its checkpoints were made with keeps its digest.
_LATER_FIELDS = (
    "fluid",
    "units",
    "stiffness",
    "neighbours",
    "is_chain",
    "flux",
    "pressure_gradient",
    "collective",
    "clearance",
    "power",
    "efficiency",
    "maximised",
)
_DERIVED_FIELDS = ("pumping_per_cilium",)  # gained too, and always left out, as others imply them


def digest(value: Any, release: Release = "current") -> str:
    return _Digester(release).of(value)


def code_behind(value: Any, release: Release = "current") -> dict[str, str]:
    """Digests or versions of the code that `value` reaches, which `digest` knows by name alone."""
    tracer = _Tracer(release)
    code = {"a helper": tracer.of(value), "a function's attribute": digest(tracer.attributes)}
    return code | fingerprints(tracer.modules)


class _Digester:
    """Digests an object from the digests of its parts, and visits each object once."""

    def __init__(self, release: Release) -> None:
        self._release, self._depth = release, 0
        self._seen: dict[int, tuple[Any, str]] = {}  # holding each object keeps its id its own

    def of(self, value: Any) -> str:
        if isinstance(value, Digest):
            return value.text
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
        return [self.of(part) for part in stored_form(value, self._release) or _contents(value)]


class _Tracer(_Digester):
    """Also follows `helpers.score` into the user's modules, and notes every module on its way."""

    def __init__(self, release: Release) -> None:
        super().__init__(release)
        self.modules: set[str] = set()
        self.attributes: list[Any] = []  # as set by `score.gain = 2`

    def _parts(self, value: Any) -> list[str]:
        parts = super()._parts(value)
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
        elif isinstance(module := getattr(value, "__module__", None), str):
            self.modules.add(module)
        if isinstance(value, FunctionType) and not _is_library_function(value):
            self.attributes += [item for item in vars(value).items() if item[0][:2] != "__"]
            self.modules.update(_imported_by(value))
            names = {name for code in _codes_in(value.__code__) for name in code.co_names}
            *_, enclosed, used = _function_contents(value)
            parts += map(
                self.of, _module_attributes([*enclosed, *used.values()], sorted(names), set())
            )
        return parts


def _module_attributes(candidates: list[Any], names: list[str], seen: set[str]) -> Iterator[Any]:
    """The attributes with these names, of those among `candidates` that are the user's modules."""
    for module in candidates:
        is_new = isinstance(module, ModuleType) and module.__name__ not in seen
        if is_new and not is_library(module.__name__):
            seen.add(module.__name__)
            taken = [vars(module)[name] for name in names if name in vars(module)]
            yield from (*taken, *_module_attributes(taken, names, seen))


def _imported_by(function: FunctionType) -> Iterator[str]:
    """The modules that the import statements inside `function` may name."""
    package = function.__globals__.get("__package__")
    for code in _codes_in(function.__code__):
        module = ""
        for instruction in dis.get_instructions(code):
            if instruction.opname == "IMPORT_NAME":
                name = module = instruction.argval
            elif instruction.opname == "IMPORT_FROM":
                name = f"{module}.{instruction.argval}".lstrip(".")
            else:
                continue
            yield from filter(None, (name, package and f"{package}.{name}".rstrip(".")))


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:32]


def _contents(value: Any) -> list[Any]:
    """The parts that identify `value`."""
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
    """The fields of a dataclass, or else what pickle would store of the object."""
    if dataclasses.is_dataclass(value):
        is_ours = type(value).__module__.startswith("ciliasym.")
        later, derived = (_LATER_FIELDS, _DERIVED_FIELDS) if is_ours else ((), ())
        fields = [field for field in dataclasses.fields(value) if field.name not in derived]
        held = {field: getattr(value, field.name, None) for field in fields}
        return {
            field.name: content
            for field, content in held.items()
            if field.name not in later
            or isinstance(content, np.ndarray)
            or content != field.default
        }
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
    if _is_library_function(function):
        return [function.__qualname__, enclosed]
    names = sorted(set(_names_in(function.__code__)) & function.__globals__.keys())
    used = {name: function.__globals__[name] for name in names}
    return [function.__code__, function.__defaults__, function.__kwdefaults__, enclosed, used]


def _class_contents(kind: type) -> list[Any]:
    if not kind.__module__ or is_library(kind.__module__):  # SymPy's Function("f") has no module
        return [kind.__name__]
    members = {
        name: getattr(member, "fget", None) or member  # a property is known by its getter
        for name, member in vars(kind).items()
        if isinstance(member, FunctionType) or not name.startswith(("__", "_abc"))
    }
    return [kind.__name__, kind.__bases__, members]


def _is_library_function(function: FunctionType) -> bool:
    return is_library(str(function.__globals__.get("__name__")))


def _held_by(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # not assigned yet
        return None


def _names_in(code: CodeType) -> Iterator[str]:
    """The globals that `code` reads. Attribute names are left out: they may match by chance."""
    for each in _codes_in(code):
        for instruction in dis.get_instructions(each):
            if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                yield instruction.argval


def _codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes_in(constant)
