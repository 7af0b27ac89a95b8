"""Writing a command so that the user's shell reads it back as the same words, and runs nothing in them."""

import os
import re
import sys
from collections.abc import Sequence


def command_line(words: Sequence[str]) -> str:
    return " ".join(map(_quote, words))


def _quote(word: str) -> str:
    shell = os.path.basename(os.environ.get("SHELL", ""))
    if sys.platform == "win32" and not shell:
        return _quote_for_windows(word)
    if re.fullmatch(r"[\w./:-]+", word, re.ASCII):
        return word
    if shell.startswith("pwsh"):
        return _quote_for_powershell(word)
    # Inside quotes, fish reads a backslash as an escape.
    runs = re.findall(r"['\\]|[^'\\]+" if shell == "fish" else "'|[^']+", word)
    return "".join(_quote_for_posix(run, shell) for run in runs) or "''"


def _quote_for_posix(run: str, shell: str) -> str:
    if run in ("'", "\\"):
        return f"\\{run}"
    if run.isprintable():
        return f"'{run}'"
    # Messages spell control characters out, so the shell has to get them as escapes.
    escapes = "".join(f"\\x{byte:02x}" for byte in os.fsencode(run))
    return escapes if shell == "fish" else f"$'{escapes}'"


def _quote_for_windows(word: str) -> str:
    if re.fullmatch(r"[\w./:\\-]+", word):
        return word
    if not re.search('[$`%!"“”„]', word):
        return f'"{word}"'
    # cmd sets PROMPT. A PowerShell that was started from it inherits that, but adds the user's modules.
    is_cmd = "PROMPT" in os.environ and os.environ.get("PSMODULEPATH", "").count(";") < 2
    if not is_cmd:
        return _quote_for_powershell(word)
    # A % is safe only outside quotes, and a backslash before a quote counts only if it is doubled.
    return '"' + re.sub(r"(\\*)%", r'\1\1"^%"', word) + '"'


def _quote_for_powershell(word: str) -> str:
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
