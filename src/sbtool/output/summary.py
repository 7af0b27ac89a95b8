"""A file's summary as aligned lines for people."""

import math
from collections.abc import Mapping

from sbtool.core.escape import printable
from sbtool.core.values import Value
from sbtool.core.wording import duration_text, size_text
from sbtool.output import streams
from sbtool.output.listing import cell_text


def print_summary(title: str, facts: Mapping[str, Value]) -> None:
    """Print one fact a line, leaving out the empty ones.

    A key's ending says how its number is worded: `_bytes`, `_seconds` or `_percent`.
    """
    worded = worded_facts(facts)
    width = max((len(label) for label, _ in worded), default=0)
    streams.write_line(streams.styled(printable(title), bold=True))
    for label, text in worded:
        streams.write_line(f"  {streams.styled(label.ljust(width), fg='cyan')}  {text}")


def worded_facts(facts: Mapping[str, Value]) -> list[tuple[str, str]]:
    return [_word(key, value) for key, value in facts.items() if value not in (None, "", [], {})]


def _word(key: str, value: Value) -> tuple[str, str]:
    label, _, unit = key.rpartition("_")
    if isinstance(value, int | float) and math.isfinite(value) and label:
        if unit == "bytes":
            return f"{label} size".replace("_", " "), size_text(int(value))
        if unit == "seconds":
            return label.replace("_", " "), duration_text(value)
        if unit == "percent":
            return label.replace("_", " "), f"{value:.3g}%"
    return key.replace("_", " "), _plain(value)


def _plain(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(f"{printable(key)}: {_plain(member)}" for key, member in value.items())
    if isinstance(value, list | tuple):
        separator = "; " if any(isinstance(item, dict | list) for item in value) else ", "
        return separator.join(map(_plain, value))
    return cell_text(value)
