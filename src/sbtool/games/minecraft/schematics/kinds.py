"""Telling the kinds of schematic apart, which needs no numpy."""

from __future__ import annotations

from sbtool.core.tagged.tags import Array
from sbtool.core.values import Value

#: The kind that each ending of a file's name promises. `.nbt` promises nothing.
KINDS_BY_SUFFIX = {
    ".schem": "sponge",
    ".litematic": "litematic",
    ".schematic": "mcedit",
    ".mcstructure": "mcstructure",
}


def kind_of(root: Value) -> str | None:
    if not isinstance(root, dict):
        return None
    body = root.get("Schematic", root)
    if isinstance(body, dict) and body.keys() >= {"Width", "Height", "Length"}:
        return "mcedit" if isinstance(root.get("Blocks"), Array) else "sponge"
    if root.keys() >= {"Regions", "Metadata"}:
        return "litematic"
    if root.keys() >= {"size", "structure"}:
        return "mcstructure"
    return "structure" if root.keys() >= {"size", "blocks"} else None
