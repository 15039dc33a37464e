# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""NumPy functions that `ciliasym.derive` wrote."""
