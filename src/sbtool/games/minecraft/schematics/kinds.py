"""Telling the kinds of schematic apart, which needs no numpy."""

from __future__ import annotations

from pathlib import PurePath

from sbtool.core.errors import UsageError
from sbtool.core.tagged.tags import Array
from sbtool.core.values import Value

#: The kind that each ending of a file's name promises. `.nbt` promises nothing.
KINDS_BY_SUFFIX = {
    ".schem": "sponge",
    ".litematic": "litematic",
    ".schematic": "mcedit",
    ".mcstructure": "mcstructure",
}
#: What can be written. `sponge` leaves its version to be chosen.
TARGETS = ("sponge", "sponge2", "sponge3", "litematic", "structure", "glb")
_UNWRITTEN = {
    "mcedit": "an MCEdit file holds numbers",
    "mcstructure": "an .mcstructure holds Bedrock's names",
}


def target_for(output_name: str, wanted: str | None) -> str:
    """What to write: that which is `wanted`, or else that which the name says."""
    suffix = PurePath(output_name).suffix.lower()
    promised = "glb" if suffix == ".glb" else KINDS_BY_SUFFIX.get(suffix)
    if promised in _UNWRITTEN:
        problem = f"{output_name}: {_UNWRITTEN[promised]}, for which sbtool has no table"
        raise UsageError(problem, "write a .schem, a .litematic, or a structure as .nbt")
    if wanted and promised and not wanted.startswith(promised):
        raise UsageError(f"{output_name}: is not the name of a {wanted} file")
    target = wanted or promised or ("structure" if suffix == ".nbt" else None)
    if target is None:
        hint = "end it in .schem, .litematic, .nbt or .glb, or say which with --to"
        raise UsageError(f"{output_name}: the name does not say what kind of schematic to write", hint)
    return target


def require_same_kind(root: Value, input_name: str, output_name: str, is_name_all: bool) -> None:
    """Refuse a name that promises another kind of schematic, for a writer that keeps the tags as they are.

    Any NBT may be named `.nbt`, so that asks for a structure only if the name is all that was asked for.
    """
    kind, suffix = kind_of(root), PurePath(output_name).suffix.lower()
    promised = "structure" if suffix == ".nbt" and is_name_all else KINDS_BY_SUFFIX.get(suffix)
    if kind and promised not in (None, kind) and suffix != PurePath(input_name).suffix.lower():
        problem = (
            f"{output_name}: would still be a {kind} file, since this command keeps the tags as they are"
        )
        raise UsageError(problem, f"use `sbtool minecraft convert {input_name} -o {output_name}`")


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
