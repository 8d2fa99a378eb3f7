"""Pressure drop of non-Newtonian and drag-reducing fluids in pipes and ducts.

Units are SI, every friction factor is Darcy's, and every numeric argument may be an array.
"""

import lazy_loader as _lazy_loader

from rheoduct._support.runtime import configure_from_environment as _configure_from_environment

__version__ = "0.1.0"

# The names in __init__.pyi load on first use, which keeps this import as quick as NumPy's.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)

_configure_from_environment()
