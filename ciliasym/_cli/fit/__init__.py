"""`ciliasym fit`: from a tracked point, or the shapes of a whole cilium, to a model file."""

from ciliasym._cli.fit.command import fit

__all__ = ["fit"]
