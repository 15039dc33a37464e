"""`solved_images` and `claims`, where released fluid files look for them."""

from ciliasym.derive.claims.green import of_fluid as claims
from ciliasym.derive.mathematics.green import solved_images

__all__ = ["claims", "solved_images"]
