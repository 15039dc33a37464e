# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""A package for each fluid."""

PACKAGES = {'FreeSurface': 'free_surface', 'Unbounded': 'unbounded', 'Wall': 'wall'}
