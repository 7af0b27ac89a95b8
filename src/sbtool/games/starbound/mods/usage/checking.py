"""`check --assets`: the findings that the mods add to those of a file's format."""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Iterator

from sbtool.core.errors import FormatError
from sbtool.core.pathtext import format_path
from sbtool.core.wording import count_text, first_few, join_present
from sbtool.documents.base import Document
from sbtool.documents.check import Verdict, check_target
from sbtool.documents.findings import Cause, Finding
from sbtool.documents.walk import Target
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.mods.loading import kinds
from sbtool.games.starbound.mods.usage import consequences
from sbtool.games.starbound.mods.usage.consequences import Consequence
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.needs import SAVE_KINDS, is_beta, is_loaded, kicking_world, needs_of
from sbtool.games.starbound.mods.usage.references import Reference, Steps
from sbtool.games.starbound.rules.loading import has_schema

_NOUNS = {
    "aimission": "mission",
    "monstertype": "monster type",
    "npctype": "NPC type",
    "questtemplate": "quest",
    "radiomessages": "radio message",
    "spawntypes": "spawn type",
    "statuseffect": "status effect",
    "systemobject": "system object",
    "terrain": "terrain selector",
    "treasurechests": "chest set",
    kinds.PLAYABLE: "default codexes (in /player.config) of the species",
    kinds.HAS_SHIP: "ship (in /universe_server.config) of the species",
}
_HARMLESS_SHOWN = 20
_SUMMED_UP = (consequences.HARMLESS, consequences.NOT_TRACED, consequences.PLACEHOLDER)
_BETA = Finding("note", "", "it is from a beta, so it was not held against the mods")


def check_with_mods(known: KnownNames, target: Target, jobs: int | None = 1) -> Verdict:
    verdict, added = check_apart(known, target, jobs)
    return verdict.with_findings(added)


def check_apart(known: KnownNames, target: Target, jobs: int | None = 1) -> tuple[Verdict, list[Finding]]:
    """The verdict on a file by itself, and what the mods add to it."""
    added: list[Finding] = []

    def hold_against_mods(document: Document) -> None:
        if isinstance(document, SAVE_KINDS) and is_loaded(target):
            # The check of the format reports damage, and more fully.
            with contextlib.suppress(FormatError):
                added.extend([_BETA] if is_beta(document) else mod_findings(document, known))

    return check_target(target, hold_against_mods, jobs), added


def mod_findings(document: Document, known: KnownNames) -> list[Finding]:
    """What the mods add to a save's findings, the gravest first."""
    found = sorted(_remarks(document, known), key=lambda remark: remark[0].rank)
    return [
        Finding(
            "fault" if consequence.is_fault else "note",
            format_path(steps) if steps else "",
            f"{problem}; {consequence.text}",
            consequence.advice,
            Cause(f"at odds with the mods; {consequence.text}", 1 + consequence.rank),
        )
        for consequence, steps, problem in found
    ]


def missing_text(reference: Reference, known: KnownNames) -> str:
    """`no loaded mod defines the weather acidrain`."""
    if reference.key == "" and reference.kind == "object":
        return "a biome's pool of objects is empty, or has an empty name"
    thing = f"the {_NOUNS.get(reference.kind, reference.kind)} {_name(reference, known)}"
    times = f" (used {count_text(reference.times, 'time')})" if reference.times > 1 else ""
    removed = known.before and known.before.owner(reference.kind, reference.key)
    if removed:
        return f"{thing}{times} goes with {removed}"
    verb = "has" if reference.kind in kinds.FILE_KINDS else "defines"
    return join_present(", ", f"no loaded mod {verb} {thing}{times}", known.doubt(reference.key))


def _remarks(document: Document, known: KnownNames) -> Iterator[tuple[Consequence, Steps, str]]:
    needs = needs_of(document, known)
    yield from ((misfit.consequence, misfit.steps, misfit.problem) for misfit in needs.misfits)
    harmless = defaultdict(list)
    is_current = isinstance(document, WorldDocument) and has_schema(document.world.metadata.record)
    for reference in needs.references:
        # The schema has already found an empty pool.
        is_told = is_current and reference.consequence == consequences.KICK_BY_EMPTY_POOL
        if is_told or not known.lacks(reference.kind, reference.key):
            continue
        if reference.consequence in _SUMMED_UP:
            harmless[reference.kind, reference.consequence].append(reference)
        else:
            yield reference.consequence, reference.steps, missing_text(reference, known)
    # A removed mod can leave a thousand blueprints, which must not bury the one name that matters.
    for (kind, consequence), group in harmless.items():
        if len(group) == 1:
            yield consequence, group[0].steps, missing_text(group[0], known)
            continue
        names = first_few([_name(one, known) for one in group], _HARMLESS_SHOWN)
        more = " (`sbtool mods used --names` lists all)" if group[_HARMLESS_SHOWN:] else ""
        problem = f"no loaded mod defines these {len(group):,} {_NOUNS.get(kind, kind)} names: {names}{more}"
        yield consequence, group[0].steps, problem
    if world := kicking_world(document, known):
        yield consequences.RETURNS_THERE, ("reviveWarp", "world"), f"{world.name} throws visitors out"


def _name(reference: Reference, known: KnownNames) -> str:
    if isinstance(reference.key, str):
        return reference.key
    name = known.name_of(reference.kind, reference.key)
    return f"{name} (id {reference.key})" if name else f"id {reference.key}"
