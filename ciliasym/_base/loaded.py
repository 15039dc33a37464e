"""Digests of code as it is in memory, since its file may have been rewritten after the import."""

import hashlib
import inspect
from types import CodeType, ModuleType


def short_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def functions_digest(module: ModuleType) -> str:
    """A digest of the functions that `module` defines. It differs between versions of Python."""
    own = [
        _meaning(inspect.unwrap(value).__code__)
        for value in vars(module).values()
        if inspect.isfunction(value) and value.__module__ == module.__name__
    ]
    return short_digest(repr(own).encode())


def _meaning(code: object) -> object:
    """The parts of compiled code that decide what it does, without line numbers or file names."""
    if not isinstance(code, CodeType):
        return code
    return code.co_name, code.co_code, code.co_names, [_meaning(each) for each in code.co_consts]
