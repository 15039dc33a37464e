# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The fluid Unbounded, between beads of finite size."""

PARAMETERS = ()
BOUNDED = False
SUMMABLE = False
