"""The physical units in which a model's numbers are given."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Units:
    """The names of a model's units of length and time."""

    length: str
    time: str
