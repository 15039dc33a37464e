"""Cut long work into pieces of bounded size."""

_IN_FLIGHT = 2**19  # numbers held at once, few enough to stay in cache


def stretches(count: int, longest: int) -> list[tuple[int, int]]:
    """The starts and stops that cut `count` items into pieces."""
    return [(start, min(start + longest, count)) for start in range(0, count, longest)]


def blocks(count: int, numbers_each: int, in_flight: int = _IN_FLIGHT) -> list[slice]:
    """Slices of `count` items, each of which takes `numbers_each` numbers of memory."""
    return [slice(*ends) for ends in stretches(count, max(1, in_flight // max(1, numbers_each)))]
