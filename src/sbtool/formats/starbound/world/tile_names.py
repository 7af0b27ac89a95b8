"""Names for the ids in tiles."""

from sbtool.formats.starbound.world.tile_layouts import COLLISION_NAMES, RESERVED_NAMES


class TileNames:
    def __init__(self, is_beta: bool) -> None:
        self._by_field = {**RESERVED_NAMES, **({} if is_beta else {"collision": COLLISION_NAMES})}

    def of_field(self, field: str) -> dict[int, str]:
        return self._by_field.get(field, {})

    def name(self, field: str, value: object) -> str | None:
        return self.of_field(field).get(value) if isinstance(value, int) else None

    def values(self, field: str, name: str) -> list[int]:
        return [value for value, known in self.of_field(field).items() if known.casefold() == name.casefold()]
