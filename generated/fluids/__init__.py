# Written by `ciliasym derive`. Do not edit: change derive/ and run it again.
"""A package for each fluid of images, and a module for each fluid of conditions."""

PACKAGES = {'FreeSurface': 'free_surface', 'Unbounded': 'unbounded', 'Wall': 'wall'}
FROM_CONDITIONS = {'Channel': 'channel', 'Layer': 'layer'}
