"""Size limits of models, theories and studies. Past one, a request is refused before any work."""

from ciliasym._base.errors import LimitError

HARMONIC_ORDER = 64  # the highest harmonic of a beat
LATTICE_ASPECT = 100  # the ratio of a lattice's two shortest vectors
HEIGHT_IN_SPACINGS = 100  # of a cilium above the wall
GRID_SITES = 8192 * 8192  # in an array
MAP_CELLS = 256 * 256  # waves in a map
EXACT_MAP_CELLS = 64 * 64  # the same under "exact"
COLLECTIVE_POINTS = 2**17  # whose forces are solved together: 64 × 64 filaments
EXACT_COLLECTIVE_POINTS, EXACT_COLLECTIVE_CILIA = 2**13, 32 * 32  # in an array whose wave is tested
EXACT_COLLECTIVE_MAP = 2**17  # waves × points: 8 × 8 filaments, or 19 × 19 beads
SOLVED_MAP_CELLS = 32 * 32  # waves in a map of imposed or collective cilia
DESIGN_EVALUATIONS = 100_000
SWEEP_POINTS = 1_000_000
FLOW_SOURCES = 10_000_000  # samples × beats × forces in a mean flow
FLOW_TENSORS = 5_000_000_000  # pairs of a point and a force
PUBLISHED_TERMS = 2_000_000_000  # in the sums of the theory "published"


def require_at_most(what: str, value: float, limit: float, fix: str) -> None:
    """Raise a LimitError that names `what` and the `fix`, if `value` is past `limit`."""
    if value > limit:
        shown = f"{value:,}" if isinstance(value, int) else f"{value:.4g}"
        raise LimitError(f"{what} is {shown}, past the limit of {limit:,}; {fix}")
