"""Read, edit, check and back up Starbound, Minecraft and StarMade saves.

The names in `__all__` are the library's public surface; every module below is private.
"""

from typing import TYPE_CHECKING

from sbtool.core.game import hand_over
from sbtool.games import GAMES

__version__ = "0.1.0"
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
    from sbtool.api import SaveFile, diff, find, open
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
        from sbtool import api
        from sbtool.core import errors

        return getattr(errors if name.endswith("Error") else api, name)
