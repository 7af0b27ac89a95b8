"""Judging relative paths that come from an archive, and so may be anything."""

import re

_ESCAPES = re.compile(r"(?:^|[/\\])\.\.(?:[/\\]|$)|^[/\\]|^[A-Za-z]:")
_NOT_A_NAME = re.compile(r"\0|(?:^|/)\.?(?:/|$)")
_NOT_FOR_WINDOWS = {
    r'[<>:"|?*\\\x01-\x1f]': "a character that Windows forbids",
    r"[. ](?:/|$)": "a dot or space at the end of a name, which Windows drops",
    r"(?:^|/)(?:con|prn|aux|nul|com[1-9¹²³]|lpt[1-9¹²³]) *(?:[./]|$)": "a name that Windows reserves",
}
_ANY_NOT_FOR_WINDOWS = re.compile("|".join(_NOT_FOR_WINDOWS), re.IGNORECASE)


def unsafe_because(path: str) -> str | None:
    """Why `path`, with `/` between its parts, names no file inside a folder on some system."""
    if _ESCAPES.search(path):
        return "its path leads outside the target folder"
    return "its path is not a file name" if _NOT_A_NAME.search(path) else None


def unfit_for_windows_because(path: str) -> str | None:
    if not _ANY_NOT_FOR_WINDOWS.search(path):
        return None
    return next(why for pattern, why in _NOT_FOR_WINDOWS.items() if re.search(pattern, path, re.IGNORECASE))
