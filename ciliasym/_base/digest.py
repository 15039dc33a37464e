"""Short names for contents, by which caches and stored results tell formulas apart."""

import hashlib


def short_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
