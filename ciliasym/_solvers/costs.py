"""What work costs, in nanoseconds on a typical core.

These are constants, not timings, so that the same array is computed the same way everywhere.
"""

from collections.abc import Sequence

from ciliasym._model.stroke.geometry import Geometry

PAIR_COST = 4.0  # two point forces above a wall, acting on each other
LAG_COST = 3.0  # one phase acting on another
SITE_COST = 25.0
PYTHON_COST = 150e3
WORTH_THREADS = 400e3


def pair_cost(geometries: Sequence[Geometry]) -> float:
    """Of two cilia acting on each other."""
    green = geometries[0].green
    one_way = 1 if all(each.reciprocal for each in geometries) else 1.4 if green.reciprocal else 2
    formula = 50 if not green.compilable else 2 if green.parameters else 1
    return PAIR_COST * one_way * formula * max(each.count for each in geometries) ** 2
