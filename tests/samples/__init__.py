"""Small files made by the project's own writers, for tests and for the examples in help and docs."""

import importlib
import pkgutil


def populate(folder):
    """Write every file that an example names, by calling each module's own `populate`."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}").populate(folder)
