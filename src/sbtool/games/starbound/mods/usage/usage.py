"""Which mods saves need, and for how much."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from sbtool.core.damage import detached
from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.values import Value
from sbtool.documents.base import Document
from sbtool.documents.detect import open_document, wrong_kind
from sbtool.documents.walk import Target
from sbtool.games.starbound.formats.assets.order import BASE, OPEN_BASE
from sbtool.games.starbound.mods.usage.consequences import WORDS
from sbtool.games.starbound.mods.usage.known import Key, KnownNames
from sbtool.games.starbound.mods.usage.needs import SAVE_KINDS, is_beta, needs_of
from sbtool.games.starbound.mods.usage.references import Reference

Row = dict[str, Value]


class FileUse(NamedTuple):
    file: str
    references: list[Reference]
    errors: list[SbtoolError | OSError]


def require_modern_save(document: Document) -> None:
    if not isinstance(document, SAVE_KINDS):
        raise wrong_kind(document, "a Starbound save")
    if is_beta(document):
        raise FormatError(document.name, None, "is from a beta, and today's mods say nothing of it")


def use_of(known: KnownNames, target: Target) -> FileUse:
    try:
        with open_document(target.path) as document:
            if is_beta(document) and not target.named:
                return FileUse(target.path, [], [])
            require_modern_save(document)
            needs = needs_of(document, known)
            return FileUse(document.name, needs.references, [*map(detached, needs.damage)])
    except (SbtoolError, OSError) as error:
        return FileUse(target.path, [], [error])


class Usage:
    """Adds up what saves use of each mod, leaving out what the game itself defines."""

    def __init__(self, known: KnownNames) -> None:
        self._known = known
        self._uses: dict[tuple[str | None, str, Key], list[tuple[str, Reference]]] = defaultdict(list)

    def add(self, use: FileUse) -> None:
        for one in use.references:
            mod = self._known.owner(one.kind, one.key)
            if mod not in (None, BASE, OPEN_BASE) or self._known.lacks(one.kind, one.key):
                self._uses[mod, one.kind, one.key].append((use.file, one))

    def name_rows(self) -> list[Row]:
        """A row for each name. Its `mod` is None if no loaded mod defines it."""
        rows = [
            {
                "mod": mod,
                "kind": kind,
                "name": key if isinstance(key, str) else self._known.name_of(kind, key),
                "id": key if isinstance(key, int) else None,
                "count": sum(one.times for _, one in uses),
                "if_removed": min((one.consequence.word for _, one in uses), key=WORDS.index),
                "files": list(dict.fromkeys(file for file, _ in uses)),
            }
            for (mod, kind, key), uses in self._uses.items()
        ]
        return sorted(rows, key=_gravest_of_each_mod)

    def mod_rows(self) -> list[Row]:
        """A row for each mod, the most used first."""
        groups = defaultdict(list)
        for row in self.name_rows():
            if row["mod"] is not None:
                groups[row["mod"]].append(row)
        return sorted(
            (self._mod_row(mod, rows) for mod, rows in groups.items()), key=lambda row: -row["count"]
        )

    def _mod_row(self, mod: str, rows: list[Row]) -> Row:
        kinds: Counter[str] = Counter()
        for row in rows:
            kinds[row["kind"]] += row["count"]
        return {
            "mod": mod,
            "title": self._known.mods.get(mod),
            "count": kinds.total(),
            "names": len(rows),
            "if_removed": rows[0]["if_removed"],
            "kinds": dict(kinds.most_common()),
            "files": sorted({file for row in rows for file in row["files"]}),
        }


def _gravest_of_each_mod(row: Row) -> tuple[str, int, str, str]:
    return row["mod"] or "", WORDS.index(row["if_removed"]), row["kind"], row["name"] or f"{row['id']:5}"
