"""Spelling long paths for Windows, which refuses 260 characters as a rule. sbtool's own names are long."""

import os
import sys

_PREFIX = "\\\\?\\"
_SERVER_PREFIX = _PREFIX + "UNC\\"
# A folder must leave room for a short name in it.
_LONGEST_PLAIN = 247


def long_form(path: str | os.PathLike[str]) -> str:
    """The spelling of a path that has no such limit."""
    text = os.fspath(path)
    if sys.platform == "win32" and not text.startswith(_PREFIX):
        text = os.path.abspath(text)
        return _SERVER_PREFIX + text[2:] if text.startswith("\\\\") else _PREFIX + text
    return text


def any_length(path: str | os.PathLike[str]) -> str:
    """`path` as it is, unless it needs its `long_form`."""
    text = os.fspath(path)
    if sys.platform == "win32":
        # Windows counts a character beyond the first 65,536 as two.
        length = len(os.path.abspath(text).encode("utf-16-le", "replace")) // 2
        return long_form(text) if length > _LONGEST_PLAIN else text
    return text


def short_form(path: str) -> str:
    """The spelling that people know. A volume that has no letter has none."""
    if sys.platform == "win32" and path.startswith(_PREFIX):
        if path.startswith(_SERVER_PREFIX):
            return "\\\\" + path.removeprefix(_SERVER_PREFIX)
        if (rest := path.removeprefix(_PREFIX))[1:2] == ":":
            return rest
    return path
