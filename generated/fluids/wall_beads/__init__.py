# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""The fluid Wall, between beads of finite size."""

PARAMETERS = ()
BOUNDED = True
SUMMABLE = True
