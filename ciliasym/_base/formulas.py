"""Hand the parameters of a fluid to a generated formula, in a way that can be compiled."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any


def leading(numbers: Any, count: int) -> tuple[float, ...]:
    """The first `count` numbers as a tuple. In compiled code, `count` must be a constant."""
    return tuple(numbers[:count])


@lru_cache(maxsize=256)
def reading_parameters(formula: Callable[..., Any], count: int) -> Callable[..., Any]:
    """`formula`, which takes `count` parameters last, as a function of (parameters, *arguments).

    The parameters then come in an array, so a new value needs no new machine code.
    """

    def with_parameters(parameters: Any, *arguments: Any) -> Any:
        return formula(*arguments + leading(parameters, count))

    return with_parameters
