"""Read, edit, check and back up Starbound, Minecraft and StarMade saves.

The names in `__all__` are the library's public surface; every other module below is private.
"""

from typing import TYPE_CHECKING

from sbtool.core.game import hand_over
from sbtool.games import GAMES

__version__ = "0.2.0"
__all__ = [
    "Finding",
    "FormatError",
    "LimitError",
    "NotFoundError",
    "RefusedError",
    "SaveFile",
    "SbtoolError",
    "UsageError",
    "diff",
    "find",
    "open",
]

hand_over(GAMES)

if TYPE_CHECKING:
    from sbtool.api.files import SaveFile, diff, find, open
    from sbtool.core.errors import (
        FormatError,
        LimitError,
        NotFoundError,
        RefusedError,
        SbtoolError,
        UsageError,
    )
    from sbtool.documents.findings import Finding
else:

    def __getattr__(name: str) -> object:
        # Every run of the command imports this package, and should not pay for the library.
        if name not in __all__:
            raise AttributeError(f"module 'sbtool' has no attribute {name!r}")
        from sbtool.api import files
        from sbtool.core import errors

        return getattr(errors if name.endswith("Error") else files, name)
