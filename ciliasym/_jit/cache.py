"""Keep machine code between processes. Whatever goes wrong with it, the code is compiled again."""

import hashlib
import pickle
from contextlib import suppress
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import CompileResultCacheImpl, FunctionCache


def _checksum(content: bytes, codegen: Any) -> bytes:
    """A hash of machine code, its processor and its numba. Under any other it may crash.

    Numba's index names them too, but two machines that share a folder can take one file name.
    """
    made_for = codegen.magic_tuple(), numba.__version__
    return hashlib.sha256(repr(made_for).encode() + content).digest()


class _CheckedFiles(CompileResultCacheImpl):
    # pip leaves behind what it did not install, and that folder would shadow a later install.
    _locator_classes = tuple(
        each for each in CompileResultCacheImpl._locator_classes if "InTree" not in each.__name__
    )

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return _checksum(content, compiled.codegen), content

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, content = stored
        if _checksum(content, context.codegen()) != checksum:
            return None
        return super().rebuild(context, pickle.loads(content))


class _OptionalCache(FunctionCache):
    _impl_class = _CheckedFiles

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """Numba would add a hash of the closure, which differs from one process to the next.

        The function's name already holds a digest of all that it reads.
        """
        return signature, codegen.magic_tuple()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            compiled = super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that save at once can leave one's code under the other's signature.
        return compiled if compiled and compiled.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk costs the next process time, and nothing else
            super().save_overload(signature, compiled)


def cached(dispatcher: Any) -> Any:
    """The same compiled function, with a cache on disk if there can be one."""
    with suppress(Exception):  # as when no folder is writable
        dispatcher._cache = _OptionalCache(dispatcher.py_func)
    return dispatcher
