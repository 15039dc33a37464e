"""Which metachronal waves a carpet of cilia carries, from the beat of one cilium.

The public names are those of __init__.pyi. Each is imported when it is first used.
"""

from pathlib import Path

import lazy_loader

# In a clone, derive/ and generated/ lie beside the package, and the links to them may be missing.
if not Path(__path__[0], "generated").is_dir():
    __path__.append(str(Path(__path__[0]).parent))

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
del lazy_loader, Path
