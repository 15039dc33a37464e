"""The error that stops the derivation."""


class ProofError(Exception):
    """A claim is false, or a premise has no solution of the form that the derivation needs."""
