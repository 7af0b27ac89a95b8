"""The details of a StarMade document, laid out for people."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.escape import printable
from sbtool.core.values import Value
from sbtool.core.wording import count_text, first_few, join_present, position_text
from sbtool.games.starmade.documents.base import Facts
from sbtool.output import streams
from sbtool.output.listing import cell_text
from sbtool.output.summary import print_summary

_ROWS_SHOWN = 15
_GROUPS_SHOWN = 3
_TABLES = {
    "manifest_differences": "Differences from the manifest",
    "contents": "Entities",
    "materials": "Materials",
    "controllers": "Controllers",
    "factions": "Factions",
    "catalog": "Catalog",
}
_SAID_ELSEWHERE = {"kind", "docks", "docks_total", "blocks_total", "dimensions_total", "manifest", *_TABLES}
_COUNTS = {"blocks", "manifest_blocks", "count", "links", "manifest", "found", "price", "tags"}
_VERDICTS = {
    "agrees": "agrees with those decoded",
    "stale": "agrees with those decoded inside the box; the others are stale",
    "differs": "differs from those decoded",
}


def print_report(title: str, details: Facts, show_all: bool) -> None:
    facts: Facts = {}
    for key, value in details.items():
        if key not in _SAID_ELSEWHERE:
            facts[key] = _word(key, value)
        if key == "dimensions" and details.get("docks"):
            facts["with_docks"] = _word(key, details["dimensions_total"])
    if details.get("manifest"):
        facts["manifest"] = (
            f"{count_text(details['manifest_blocks'], 'block')}, {_VERDICTS[details['manifest']]}"
        )
        del facts["manifest_blocks"]
    print_summary(title, facts)
    for key, heading in _TABLES.items():
        if rows := details.get(key):
            ordered = sorted(rows, key=lambda row: -row["links"]) if key == "controllers" else rows
            shown = ordered if show_all else ordered[:_ROWS_SHOWN]
            _print_section(f"{heading} ({len(rows)})", _table(shown), len(rows) - len(shown))
    if details.get("docks"):
        heading = f"Docks ({details['docks_total']}; {count_text(details['blocks_total'], 'block')} in all)"
        _print_section(heading, _dock_tree(details["docks"], ""), 0)


def _print_section(heading: str, lines: Iterator[str], left_out: int) -> None:
    streams.write_line("\n" + streams.styled(heading, bold=True))
    for line in lines:
        streams.write_line(f"  {line}")
    if left_out:
        streams.write_line(f"  and {left_out:,} more (--full shows all)")


def _word(key: str, value: Value) -> Value:
    if value is None:
        return None
    if key == "dimensions":
        return " x ".join(map(str, value))
    if key == "position":
        return position_text(value)
    if key == "controls":
        groups = [f"{group['count']:,} x {group['name'] or group['id']}" for group in value]
        return first_few(groups, _GROUPS_SHOWN)
    return f"{value:,}" if key in _COUNTS else value


def _table(rows: list[Facts]) -> Iterator[str]:
    columns = []
    for key in rows[0]:
        values = [facts[key] for facts in rows]
        if any(value is not None for value in values):
            cells = [key.replace("_", " "), *(cell_text(_word(key, value)) for value in values)]
            pad = str.rjust if all(isinstance(value, int | None) for value in values) else str.ljust
            width = max(map(len, cells))
            columns.append([pad(cell, width) for cell in cells])
    for number, row in enumerate(zip(*columns, strict=True)):
        line = "  ".join(row).rstrip()
        yield streams.styled(line, fg="cyan") if number == 0 else line


def _roughly(position: list[float]) -> str:
    """Turrets at rest drift by thousandths of a block."""
    return ",".join(f"{axis:z.1f}".removesuffix(".0") for axis in position)


def _dock_tree(docks: list[Facts], indent: str) -> Iterator[str]:
    for dock in docks:
        is_last = dock is docks[-1]
        facts = [
            count_text(dock["blocks"], "block"),
            _word("dimensions", dock["dimensions"]),
            {"rail": "on a rail", "dock": "on a docking block"}.get(dock["attached_by"]),
            f"core at {_roughly(dock['position'])}" if dock["position"] else None,
            "differs from its manifest" if dock["manifest"] == "differs" else None,
        ]
        branch = "└─" if is_last else "├─"
        yield f"{indent}{branch} {printable(dock['name'])}  {join_present(', ', *facts)}"
        yield from _dock_tree(dock["docks"], indent + ("   " if is_last else "│  "))
