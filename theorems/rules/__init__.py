"""The search for certificates. Nothing here is trusted: a rule proposes, and the checker decides.

Importing this package declares the rules of all its modules.
"""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
