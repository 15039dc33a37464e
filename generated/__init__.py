# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""NumPy functions derived from the Blake tensor by `ciliasym.derive`."""
