# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The fluid Unbounded, between points."""

PARAMETERS = ()
BOUNDED = False
SUMMABLE = False
