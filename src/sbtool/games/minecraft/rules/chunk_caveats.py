"""Why a change to a chunk that breaks no rule is only half of the job."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.values import Value, dig
from sbtool.games.minecraft.rules.chunks import sections_of, terrain_findings
from sbtool.games.minecraft.rules.sections import Compound, layers_of


def chunk_caveats(old: Value, new: Value) -> Iterator[str]:
    if dig(old, "DataVersion") != dig(new, "DataVersion"):
        yield "a new DataVersion converts nothing; the game will misread the chunk, or skip its upgrade"
    notes = {finding.problem: finding for finding in terrain_findings(new) if finding.severity == "note"}
    for finding in terrain_findings(old) if notes else ():
        notes.pop(finding.problem, None)
    yield from (f"{note.place}: {note.problem}" for note in notes.values())
    before = {repr(section.get("Y")): section for _, section in sections_of(old)}
    for _, section in sections_of(new):
        was = before.get(repr(section.get("Y")))
        if was is None or was is section:
            continue
        if _has_shifted(was, section):
            yield "a palette lost an entry and its indexes were not repacked, so later entries have shifted"
        elif _blocks_of(was) != _blocks_of(section):
            yield "blocks changed, but their light, heightmaps, block entities and points of interest did not"


def _has_shifted(old: Compound, new: Compound) -> bool:
    return any(
        isinstance(was.palette, list)
        and isinstance(now.palette, list)
        and len(now.palette) < len(was.palette)
        and now.palette != was.palette[: len(now.palette)]
        and now.data == was.data
        for was, now in zip(layers_of(old), layers_of(new), strict=False)
    )


def _blocks_of(section: Compound) -> list[Value]:
    return [section.get(key) for key in ("Blocks", "Add", "Data", "Palette", "BlockStates", "block_states")]
