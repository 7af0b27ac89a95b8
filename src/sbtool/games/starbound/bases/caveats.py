"""What the metadata makes of a change, where that is probably not what was meant."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sbtool.core.values import dig
from sbtool.core.wording import first_few
from sbtool.games.starbound.formats.world.metadata import as_position, list_at
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.wires import Spot

_ALWAYS_PROTECTED = 65524
_NAMES_SHOWN = 5


def protection(world: World, dungeon_id: int) -> Iterator[str]:
    """Warn if the world protects this dungeon id. Some stations protect even tiles that have none."""
    if dungeon_id != _ALWAYS_PROTECTED and dungeon_id in list_at(
        world.metadata.record.content, "protectedDungeonIds"
    ):
        yield (
            f"this world protects dungeon id {dungeon_id}, so the changed tiles cannot be mined or built on; "
            f"`sbtool delete FILE 'metadata.content.protectedDungeonIds[?@=={dungeon_id}]'` lifts that"
        )


def lost_fixtures(world: World, removed: Iterable[tuple[Spot, str]]) -> Iterator[str]:
    """Warn of each removed object, given by place and name, that the ship's plan lists as its own."""
    fixtures = {
        (tuple(as_position(dig(one, "position")) or ()), str(dig(one, "name")))
        for one in list_at(world.metadata.record.content, "centralStructure", "objects")
        if not dig(one, "residual") or dig(one, "parameters", "unbreakable")
    }
    if names := sorted({name for spot, name in removed if (spot, name) in fixtures}):
        yield (
            f"the ship loses its own {first_few(names, _NAMES_SHOWN)}; "
            "to keep those, paste where they do not stand"
        )
