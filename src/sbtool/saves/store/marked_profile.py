"""Reading the name in a folder's profile mark, without a store."""

import contextlib
import json
from pathlib import Path

from sbtool.core.files.own_names import PROFILE_MARK


def marked_profile(folder: Path, is_made_here: bool = False) -> str | None:
    """None if the folder has no mark that can be read, or with `is_made_here` one that came with a move."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        mark = json.loads((folder / PROFILE_MARK).read_bytes())
        # Every edit looks for a mark, and few find one.
        from sbtool.saves.entries import is_name_of

        if not is_made_here or is_name_of(folder, str(mark["folder"])):
            return str(mark["profile"])
    return None
