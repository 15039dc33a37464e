# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The fluid FreeSurface, between points."""

PARAMETERS = ()
BOUNDED = True
SUMMABLE = False
