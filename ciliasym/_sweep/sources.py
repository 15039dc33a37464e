"""The code that lies behind a function: the user's own modules, and the versions of libraries."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import metadata, util
from pathlib import Path

from ciliasym._base.version import VERSION

_ALWAYS = ("numpy", "scipy", "numba")  # what ciliasym itself computes with
_first_seen: dict[str, str] = {}  # the version of each package when this process first looked


def fingerprints(modules: Iterable[str]) -> dict[str, str]:
    """A version or a digest for each of these modules, for all that they import, and for us."""
    found = {"ciliasym": _with_first_seen("ciliasym", _own_fingerprint())}
    waiting = [*modules, *_ALWAYS]
    seen = {"__main__"}  # a script is known by the functions in use, so that the rest may change
    while waiting:
        if (module := waiting.pop()) in seen:
            continue
        seen.add(module)
        package = module.partition(".")[0]
        if package == "ciliasym" or package in sys.stdlib_module_names:
            continue
        if is_library(package):
            found[package] = _with_first_seen(package, _version(package))
        elif (file := _file_of(module)) and file.is_file():
            found[module], imported = _read(file, module)
            waiting += [*imported, module.rpartition(".")[0] or module]
    return dict(sorted(found.items()))


def is_library(module: str) -> bool:
    """Whether `module` is ours, Python's or an installed one, and so not the user's own."""
    package = module.partition(".")[0]
    if package == "ciliasym" or package in sys.stdlib_module_names:
        return True
    file = None if module == "__main__" else _file_of(module)
    return file is not None and not {"site-packages", "dist-packages"}.isdisjoint(file.parts)


def _file_of(module: str) -> Path | None:
    """The file of a module, found without importing it, so that an import changes nothing."""
    if file := getattr(sys.modules.get(module), "__file__", None):
        return Path(file)
    package, *inner = module.split(".")
    with suppress(ImportError, ValueError):
        spec = util.find_spec(package)
        if spec and not inner:
            places = [spec.origin, *(spec.submodule_search_locations or ())]
            return next((Path(place) for place in places if place), None)
        for folder in (spec and spec.submodule_search_locations) or ():
            stem = Path(folder, *inner)
            for file in (stem / "__init__.py", stem.with_suffix(".py")):
                if file.is_file():
                    return file
    return None


def _read(file: Path, module: str) -> tuple[str, list[str]]:
    """A digest that comments and layout do not change, and the modules that the file imports."""
    content = file.read_bytes()
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError):  # compiled, or being edited
        return _hashed([content]), []
    package = module if file.stem == "__init__" else module.rpartition(".")[0]
    return _hashed([ast.dump(tree).encode()]), list(_imports(tree, package))


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                origin = util.resolve_name("." * node.level + (node.module or ""), package)
                yield from (origin, *(f"{origin}.{alias.name}" for alias in node.names))


def _with_first_seen(package: str, installed: str) -> str:
    """Both versions, if the package was upgraded while this process still runs the old code."""
    first = _first_seen.setdefault(package, installed)
    return installed if first == installed else f"{first} and {installed}"


def _version(package: str) -> str:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    return " ".join(map(metadata.version, metadata.packages_distributions().get(package, [])))


def _own_fingerprint() -> str:
    """Our version with a digest of our source, as a clone changes between releases."""
    folders = [Path(folder) for folder in sys.modules["ciliasym"].__path__]
    files = [*folders[0].glob("_*/**/*.py"), *folders[0].glob("symbolic/**/*.py")]
    files += [
        file for part in ("generated", "derive") for file in (folders[-1] / part).rglob("*.py")
    ]
    texts = sorted(file.read_bytes().replace(b"\r", b"") for file in files)
    return f"{VERSION} ({_hashed(texts)[:8]})"


def _hashed(contents: list[bytes]) -> str:
    return hashlib.sha256(b"\0".join(contents)).hexdigest()[:16]
