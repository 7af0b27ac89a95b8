"""Judging relative paths that come from an archive, and so may be anything."""

import re

_ESCAPES = r"(?:^|[/\\])\.\.(?:[/\\]|$)|^[/\\]|^[A-Za-z]:"
_NOT_A_NAME = r"\0|(?:^|/)\.?(?:/|$)"
_NOT_FOR_WINDOWS = {
    r'[<>:"|?*\\\x01-\x1f]': "a character that Windows forbids",
    r"[. ](?:/|$)": "a dot or space at the end of a name, which Windows drops",
    r"(?:^|/)(?:con|prn|aux|nul|com[1-9¹²³]|lpt[1-9¹²³]) *(?:[./]|$)": "a name that Windows reserves",
}
# Nearly every path is made of names like this one, and is cleared far sooner by it than by all the above.
_PLAIN_NAME = r"(?!(?i:con|prn|aux|nul|com[1-9]|lpt[1-9])\b)[\w-]+(?:\.[\w-]+)*"
_PLAIN_PATH = re.compile(rf"{_PLAIN_NAME}(?:/{_PLAIN_NAME})*", re.ASCII)


def unsafe_because(path: str) -> str | None:
    """Why `path`, with `/` between its parts, names no file inside a folder on some system."""
    if _PLAIN_PATH.fullmatch(path):
        return None
    if re.search(_ESCAPES, path):
        return "its path leads outside the target folder"
    return "its path is not a file name" if re.search(_NOT_A_NAME, path) else None


def unfit_for_windows_because(path: str) -> str | None:
    if _PLAIN_PATH.fullmatch(path):
        return None
    reasons = (why for pattern, why in _NOT_FOR_WINDOWS.items() if re.search(pattern, path, re.IGNORECASE))
    return next(reasons, None)
