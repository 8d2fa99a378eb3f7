"""The models in plain Python on floats, to read and to check the fast kernels against.

They have the same signatures as the fast ones, use ``math`` alone, share no code with them, and
give no range warnings.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
