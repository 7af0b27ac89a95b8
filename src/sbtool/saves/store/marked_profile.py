"""Reading the name in a folder's profile mark, without a store."""

import contextlib
import json
from pathlib import Path

from sbtool.core.files.own_names import PROFILE_MARK


def marked_profile(folder: Path) -> str | None:
    """None if the folder has no mark that can be read."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        return str(json.loads((folder / PROFILE_MARK).read_bytes())["profile"])
    return None
