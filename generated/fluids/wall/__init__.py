# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The fluid Wall, between points."""

PARAMETERS = ()
BOUNDED = True
SUMMABLE = True
