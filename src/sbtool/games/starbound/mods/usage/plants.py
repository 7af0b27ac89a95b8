"""The pictures that plants need. The game has a placeholder for a missing one, and its server has none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sbtool.core.values import Value, dig
from sbtool.games.starbound.mods.loading.kinds import FILE_KINDS, PICTURE, resolved
from sbtool.games.starbound.mods.usage import consequences
from sbtool.games.starbound.mods.usage.consequences import Consequence
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.references import Reference, Steps, select

#: For each kind of plant that a biome places: where its variants are, and in each a folder and its pictures.
_VARIANTS = {
    "grass": [("1", "directory", "images[]")],
    "bush": [("1", "directory", "shapes[].0"), ("1", "directory", "shapes[].1[]")],
    "treePair": [
        *(
            ("1[]", "stemDirectory", f"stemSettings.{part}.*.image")
            for part in ("base", "middle", "branch", "crown")
        ),
        ("1[]", "foliageDirectory", "foliageSettings.*Leaves.*.*image"),
    ],
}

_Picture = tuple[Steps, str]


def plant_references(content: Value, steps: Steps, known: KnownNames) -> Iterator[Reference]:
    """The pictures of a plant that stands in a world. `steps` lead to its record's content."""
    pictures = _pictures(content, "/", "pieces[].image", steps)
    return _references(pictures, consequences.KICK_BY_PLANT, steps[:-1], known)


def variant_references(entry: Value, steps: Steps, item: Steps, known: KnownNames) -> Iterator[Reference]:
    """The pictures of the plants that a biome's `entry` generates. `item` is its place in its list."""
    pictures = (
        picture
        for variants, folder, pattern in _VARIANTS.get(str(dig(entry, 0)), ())
        for place, variant in select(entry, variants, steps)
        for picture in _pictures(variant, str(dig(variant, folder)), pattern, place)
    )
    return _references(pictures, consequences.KICK_BY_NEW_PLANT, item, known)


def _pictures(value: Value, folder: str, pattern: str, steps: Steps) -> Iterator[_Picture]:
    for place, name in select(value, pattern, steps):
        if isinstance(name, str) and (path := resolved(folder, name)).endswith(FILE_KINDS[PICTURE]):
            yield place, path


def _references(
    pictures: Iterable[_Picture], on_server: Consequence, removable: Steps, known: KnownNames
) -> Iterator[Reference]:
    seen = set()
    for place, path in pictures:
        if path not in seen:
            seen.add(path)
            if known.is_server:
                yield Reference(PICTURE, path, place, on_server, removable)
            else:
                yield Reference(PICTURE, path, place, consequences.PLACEHOLDER)
